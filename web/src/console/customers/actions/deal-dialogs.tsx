import { Fieldset, SimpleGrid } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { AccountRecord } from '#client/generated/admin.js';
import { call } from '../../api.js';
import { Choice, Field } from '../../parts/fields.js';
import { describeRate, type Deal, type Rate } from '../../parts/terms.js';
import { Note } from '../../parts/text.js';
import { useScope } from '../../scope.js';
import { ActionDialog } from '../../shell/overlays.js';
import { nameOf } from '../name.js';
import { formOf, termsOf, UNTOUCHED, type DealForm, type MeterForm } from './deal-form.js';

export function DealDialog({ account, product: first }: { account: AccountRecord; product?: string }): ReactNode {
  const { catalog, productChoices, productName } = useScope();
  const dealIn = (key: string): Deal | undefined => account.deals.find((deal) => deal.product === key);
  const [product, setProduct] = useState(first ?? productChoices[0]?.value ?? '');
  const [form, setForm] = useState(() => formOf(dealIn(product)));
  const change = (changed: Partial<DealForm>): void => setForm({ ...form, ...changed });
  const save = async (): Promise<string> => {
    const terms = termsOf(form, dealIn(product));
    const { data } = await call('PUT /api/admin/overrides', { accountId: account.id, product, ...terms });
    const isKept = data.some((deal) => deal.product === product);
    return isKept
      ? `The deal in ${productName(product)} applies from now.`
      : `There is no deal in ${productName(product)}.`;
  };
  return (
    <ActionDialog title="Set a custom deal" confirmLabel="Save the deal" onConfirm={save}>
      <Note>
        These terms lie over the plan of {nameOf(account)}, from now on. A limit may be “unlimited”, and an empty field
        leaves the plan’s own.
      </Note>
      <Choice
        label="Product"
        data-autofocus
        of={productChoices.map(({ value, label }) => [value, label])}
        value={product}
        onChange={(key) => {
          setProduct(key);
          setForm(formOf(dealIn(key)));
        }}
      />
      {catalog.products
        .find(({ key }) => key === product)
        ?.meters.map(({ key, name }) => (
          <MeterFields
            key={key}
            name={name}
            rate={dealIn(product)?.rates[key]}
            value={form.meters[key] ?? UNTOUCHED}
            onChange={(meter) => change({ meters: { ...form.meters, [key]: meter } })}
          />
        ))}
      <Field
        label="Features to add"
        description="Their keys, with commas between."
        value={form.added}
        onChange={(added) => change({ added })}
      />
      <Field label="Features to take away" value={form.withheld} onChange={(withheld) => change({ withheld })} />
      <Field
        type="date"
        label="Ends on"
        description="Optional. At the start of that day, UTC."
        value={form.endsOn}
        onChange={(endsOn) => change({ endsOn })}
      />
    </ActionDialog>
  );
}

interface MeterFieldsProps {
  name: string;
  rate: Rate | undefined;
  value: MeterForm;
  onChange: (value: MeterForm) => void;
}

function MeterFields({ name, rate, value, onChange }: MeterFieldsProps): ReactNode {
  const { money, catalog } = useScope();
  const field = (part: keyof MeterForm): { value: string; onChange: (text: string) => void } => ({
    value: value[part],
    onChange: (text) => onChange({ ...value, [part]: text }),
  });
  return (
    <Fieldset legend={name} p="sm" pt={4}>
      <SimpleGrid cols={3} spacing="xs">
        <Field size="xs" label="Limit" placeholder="The plan’s" {...field('limit')} />
        <Field size="xs" label={`Price, ${catalog.currency.toUpperCase()}`} inputMode="decimal" {...field('price')} />
        <Field
          size="xs"
          label="Per units"
          inputMode="numeric"
          placeholder="1"
          disabled={!value.price}
          {...field('per')}
        />
      </SimpleGrid>
      {rate && rate.model !== 'flat' && !value.price && <Note>Stays at {describeRate(rate, money)}.</Note>}
    </Fieldset>
  );
}

export function RemoveDealDialog({ account, product }: { account: AccountRecord; product: string }): ReactNode {
  const name = useScope().productName(product);
  const remove = async (): Promise<string> => {
    await call('PUT /api/admin/overrides', { accountId: account.id, product });
    return `The deal in ${name} is removed.`;
  };
  return (
    <ActionDialog title={`Remove the deal in ${name}`} confirmLabel="Remove the deal" isDangerous onConfirm={remove}>
      <Note>The plan’s own terms apply to {nameOf(account)} from now. What was charged stays as it is.</Note>
    </ActionDialog>
  );
}
