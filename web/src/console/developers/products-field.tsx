import { Checkbox, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { useScope } from '../scope.js';

interface ProductsFieldProps {
  description?: string;
  value: string[];
  onChange: (products: string[]) => void;
}

export function ProductsField(props: ProductsFieldProps): ReactNode {
  const { productChoices, productName } = useScope();
  // One that has been retired since stays in view, so that it can be taken off.
  const keys = new Set([...productChoices.map(({ value }) => value), ...props.value]);
  return (
    <Checkbox.Group label="Products" {...props}>
      <Group mt="xs">
        {[...keys].map((key) => (
          <Checkbox key={key} value={key} label={productName(key)} radius="sm" />
        ))}
      </Group>
    </Checkbox.Group>
  );
}
