import { NativeSelect, TextInput, type NativeSelectProps, type TextInputProps } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { useEffect, useState, type ReactNode } from 'react';
import { useScope } from '../scope.js';

const TYPING_PAUSE_MS = 250;

interface Controlled<Value extends string = string> {
  value: Value;
  onChange: (value: Value) => void;
}

type FieldProps = Controlled & Omit<TextInputProps, keyof Controlled>;

export function Field({ onChange, ...props }: FieldProps): ReactNode {
  return (
    <TextInput autoComplete="off" withAsterisk={false} {...props} onChange={(event) => onChange(event.target.value)} />
  );
}

/** It reports a change once the typing pauses. */
export function SearchField({ value, onChange, ...props }: FieldProps): ReactNode {
  const [typed, setTyped] = useState<string | null>(null);
  const report = useDebouncedCallback(onChange, TYPING_PAUSE_MS);
  useEffect(() => setTyped((text) => (text === value ? null : text)), [value]);
  const type = (text: string): void => {
    setTyped(text);
    report(text);
  };
  return <Field type="search" flex="100 1 260px" maxLength={255} {...props} value={typed ?? value} onChange={type} />;
}

/** What is typed goes to the hub as text, so no float ever rounds it. */
export function AmountField(props: FieldProps): ReactNode {
  const { currency } = useScope().catalog;
  return (
    <Field
      inputMode="decimal"
      rightSection={currency.toUpperCase()}
      rightSectionWidth={52}
      rightSectionProps={{ className: 'unit' }}
      {...props}
    />
  );
}

type ChoiceProps<Value extends string> = Controlled<Value> &
  Omit<NativeSelectProps, keyof Controlled> & { of: [value: NoInfer<Value>, label: string][] };

export function Choice<Value extends string>({ of, onChange, ...props }: ChoiceProps<Value>): ReactNode {
  const data = of.map(([value, label]) => ({ value, label }));
  return <NativeSelect {...props} data={data} onChange={(event) => onChange(event.target.value as Value)} />;
}

/** The moment at which the day of a date field begins. */
export function startOf(day: string | undefined): string | undefined {
  return day ? `${day}T00:00:00Z` : undefined;
}
