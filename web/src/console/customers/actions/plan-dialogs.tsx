import { Radio, Stack } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { AccountRecord, Subscription } from '#client/generated/admin.js';
import { formatDate } from '../../../shared/format.js';
import { explain } from '../../../shared/states.js';
import { call } from '../../api.js';
import { Choice, Field, startOf } from '../../parts/fields.js';
import { Note } from '../../parts/text.js';
import { useScope } from '../../scope.js';
import { ActionDialog } from '../../shell/overlays.js';
import { nameOf } from '../name.js';

export function GivePlanDialog({ account }: { account: AccountRecord }): ReactNode {
  const plans = useScope().catalog.plans.filter(({ retired }) => !retired);
  const [key, setKey] = useState('');
  const [seats, setSeats] = useState('');
  const [end, setEnd] = useState('');
  const plan = plans.find((one) => one.key === key);
  const give = async (): Promise<string> => {
    const request = { accountId: account.id, plan: key, seats: (plan?.perSeat && seats) || null, endsAt: startOf(end) };
    await call('POST /api/admin/subscriptions', request).catch(
      explain({ already_subscribed: 'The account already has a plan for these products. Cancel that one first.' }),
    );
    return `${nameOf(account)} now has ${plan?.name}.`;
  };
  return (
    <ActionDialog
      title="Give a plan"
      confirmLabel={plan ? `Give ${plan.name}` : 'Give'}
      isDisabled={!plan}
      onConfirm={give}
    >
      <Note>{nameOf(account)} gets it at once, and is never invoiced for it.</Note>
      <Choice
        label="Plan"
        data-autofocus
        of={[['', 'Choose a plan'], ...plans.map((one): [string, string] => [one.key, one.name])]}
        value={key}
        onChange={setKey}
      />
      {plan?.perSeat && (
        <Field
          type="number"
          min={1}
          label="Seats"
          placeholder="One for each member"
          value={seats}
          onChange={setSeats}
        />
      )}
      <Field
        type="date"
        label="Ends on"
        description="Optional. At the start of that day, UTC."
        value={end}
        onChange={setEnd}
      />
    </ActionDialog>
  );
}

export function CancelDialog({
  account,
  subscription,
}: {
  account: AccountRecord;
  subscription: Subscription;
}): ReactNode {
  const { id, plan, source, status, currentPeriodEnd } = subscription;
  const name = useScope().planName(plan);
  // A purchase has no term, and one that is not paid up has none left to wait for.
  const canWait = source !== 'purchase' && ['active', 'trialing'].includes(status);
  const [when, setWhen] = useState(canWait ? 'later' : 'now');
  const cancel = async (idempotencyKey: string): Promise<string> => {
    const { cancelAt } = await (source === 'purchase'
      ? call('DELETE /api/admin/subscriptions/{id}', { id })
      : call('POST /api/admin/subscriptions/{id}/cancel', { id, immediately: when === 'now', idempotencyKey }));
    return when === 'later' && cancelAt ? `${name} ends on ${formatDate(cancelAt)}.` : `${name} has ended.`;
  };
  return (
    <ActionDialog
      title={`Cancel ${name}`}
      confirmLabel={when === 'now' ? 'End it now' : 'Cancel the plan'}
      cancelLabel="Keep it"
      isDangerous
      onConfirm={cancel}
    >
      <Radio.Group label={`When should it end for ${nameOf(account)}?`} value={when} onChange={setWhen}>
        <Stack gap="sm" mt="sm">
          {canWait && (
            <Radio
              value="later"
              label="At the end of its term"
              description={currentPeriodEnd && `It works until ${formatDate(currentPeriodEnd)}.`}
            />
          )}
          <Radio value="now" label="Now" description="Nothing is refunded, and this cannot be undone." />
        </Stack>
      </Radio.Group>
    </ActionDialog>
  );
}
