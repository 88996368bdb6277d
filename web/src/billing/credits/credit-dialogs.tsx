import { Group, Radio, Switch, TextInput, type TextInputProps } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import { useState, type ReactNode } from 'react';
import type { Credits } from '#client/generated/api.js';
import { ConfirmDialog } from '../../shared/confirm-dialog.js';
import { explain } from '../../shared/states.js';
import { call } from '../api.js';
import { Aside, type DialogProps } from '../parts.js';
import { urlOf } from '../place.js';
import { useCatalog, useScope } from '../scope.js';
import { leaveFor } from '../session.js';
import { announce } from '../toast.js';

interface Props extends DialogProps {
  credits: Credits;
}

export function AddCreditsDialog({ onClose }: DialogProps): ReactNode {
  const { creditAmounts } = useCatalog();
  const { orgId, org } = useScope();
  const [amount, setAmount] = useState(String(creditAmounts[0]));
  const add = async (key: string): Promise<void> => {
    const order = { orgId, amount, returnUrl: urlOf(), idempotencyKey: `${key} ${amount}` };
    await leaveFor((await call('POST /api/billing/credits/add', order)).checkoutUrl);
  };
  return (
    <ConfirmDialog title="Add credits" confirmLabel="Continue to checkout" onConfirm={add} onClose={onClose}>
      <AmountChoice label="Amount" value={amount} onChange={setAmount} />
      <Aside>They go to {org?.name ?? 'your personal account'}, work in every product, and never expire.</Aside>
    </ConfirmDialog>
  );
}

export function AutoReloadDialog({ credits: { autoReload }, onClose }: Props): ReactNode {
  const { creditAmounts, lowBalance, price } = useCatalog();
  const { orgId } = useScope();
  const [enabled, setEnabled] = useInputState(true);
  const [threshold, setThreshold] = useInputState(String(autoReload.threshold ?? lowBalance));
  const [amount, setAmount] = useState(
    String(creditAmounts.find((one) => one === autoReload.amount) ?? creditAmounts[0]),
  );
  const hasFailed = autoReload.obstacle === 'payment_failed';
  const [cap, setCap] = useInputState(String(autoReload.monthlyCap ?? ''));
  const save = async (): Promise<void> => {
    const terms = enabled && { threshold: threshold.trim(), amount, monthlyCap: cap.trim() || null };
    await call('PUT /api/billing/credits/auto-reload', { orgId, enabled, ...terms }).catch(
      explain({ payment_failed: 'Auto-reload needs a saved card. Add credits once, and that payment saves it.' }),
    );
    announce(`Auto-reload is ${enabled ? 'on' : 'off'}.`);
  };
  return (
    <ConfirmDialog
      title="Auto-reload"
      confirmLabel={!enabled ? 'Turn off' : !autoReload.enabled ? 'Turn on' : hasFailed ? 'Save and try again' : 'Save'}
      onConfirm={save}
      onClose={onClose}
    >
      {(autoReload.enabled || hasFailed) && (
        <Switch label="Reload automatically" checked={enabled} onChange={setEnabled} />
      )}
      {enabled && (
        <>
          <MoneyInput label="When the balance falls below" required value={threshold} onChange={setThreshold} />
          <AmountChoice label="Charge my saved card and add" value={amount} onChange={setAmount} />
          <MoneyInput
            label="Monthly cap (optional)"
            description={`The most that is reloaded in a month. Left empty, it is ${price(10 * Number(amount))}.`}
            value={cap}
            onChange={setCap}
          />
        </>
      )}
    </ConfirmDialog>
  );
}

export function SpendCapDialog({ credits, onClose }: Props): ReactNode {
  const { money } = useCatalog();
  const { orgId } = useScope();
  const [amount, setAmount] = useInputState(String(credits.spendCap ?? ''));
  const save = async (): Promise<void> => {
    const { spendCap } = await call('PUT /api/billing/credits/spend-cap', { orgId, amount: amount.trim() || null });
    announce(spendCap === null ? 'You have no spend cap.' : `Your spend cap is ${money(spendCap)} a month.`);
  };
  return (
    <ConfirmDialog title="Spend cap" confirmLabel="Save" onConfirm={save} onClose={onClose}>
      <MoneyInput
        label="Amount a month"
        description="Leave it empty for no cap."
        value={amount}
        onChange={setAmount}
        data-autofocus
      />
      <Aside>
        Usage above your plan stops at the cap, and what the plan includes goes on. This month’s{' '}
        {money(credits.spentThisMonth)} counts towards it.
      </Aside>
    </ConfirmDialog>
  );
}

function AmountChoice(props: { label: string; value: string; onChange: (value: string) => void }): ReactNode {
  const { creditAmounts, price } = useCatalog();
  return (
    <Radio.Group {...props}>
      <Group gap="xs" mt={6} className="amounts">
        {creditAmounts.map((amount) => (
          <Radio key={amount} size="xs" value={String(amount)} label={price(amount)} />
        ))}
      </Group>
    </Radio.Group>
  );
}

/** The text goes to the hub as typed. A number field would read "1,000" as 1 or as 1000 without a word. */
function MoneyInput(props: TextInputProps): ReactNode {
  const unit = useCatalog().currency.toUpperCase();
  return (
    <TextInput
      inputMode="decimal"
      autoComplete="off"
      withAsterisk={false}
      rightSection={unit}
      rightSectionWidth={56}
      {...props}
    />
  );
}
