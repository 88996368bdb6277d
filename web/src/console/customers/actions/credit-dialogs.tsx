import { useState, type ReactNode } from 'react';
import type { AccountRecord, Deposit } from '#client/generated/admin.js';
import { formatDate, formatMoney, sumExactly } from '../../../shared/format.js';
import { explain } from '../../../shared/states.js';
import { call } from '../../api.js';
import { AmountField, Field, startOf } from '../../parts/fields.js';
import { Facts, Note } from '../../parts/text.js';
import { useScope } from '../../scope.js';
import { ActionDialog } from '../../shell/overlays.js';
import { nameOf } from '../name.js';

const explainConflict = explain({
  idempotency_conflict: 'An earlier try went through, with other values. Close this dialog, and check the timeline.',
});

/** Only for showing. It is null for anything but a plain amount, so that "1,000" is never read as 1. */
function amountIn(text: string): number | null {
  return /^-?\d{1,12}(\.\d{1,6})?$/.test(text.trim()) ? Number(text) : null;
}

function faultIn(text: string): string | undefined {
  return /^-?(\d{1,12}(\.\d{0,6})?)?$/.test(text.trim()) ? undefined : 'Write it as 25 or 12.50.';
}

export function GrantDialog({ account }: { account: AccountRecord }): ReactNode {
  const { money } = useScope();
  const [text, setText] = useState('');
  const [reason, setReason] = useState('');
  const [expiry, setExpiry] = useState('');
  const amount = amountIn(text) ?? 0;
  const isCorrection = amount < 0;
  const grant = async (idempotencyKey: string): Promise<string> => {
    const expiresAt = isCorrection ? undefined : startOf(expiry);
    const request = { accountId: account.id, amount: text.trim(), reason, expiresAt, idempotencyKey };
    const { balance } = await call('POST /api/admin/credits', request).catch(explainConflict);
    return `${isCorrection ? 'Took' : 'Granted'} ${money(Math.abs(amount))}. The balance is ${money(balance)}.`;
  };
  return (
    <ActionDialog
      title="Grant credits"
      confirmLabel={amount === 0 ? 'Grant' : `${isCorrection ? 'Take' : 'Grant'} ${money(Math.abs(amount))}`}
      isDangerous={isCorrection}
      isDisabled={amount === 0}
      onConfirm={grant}
    >
      <AmountField
        label="Amount"
        description="A negative amount corrects the balance."
        // A phone's keypad for decimals may have no minus.
        inputMode="text"
        data-autofocus
        error={faultIn(text)}
        value={text}
        onChange={setText}
      />
      <Field label="Reason" description="The customer sees it too." required value={reason} onChange={setReason} />
      {!isCorrection && (
        <Field
          type="date"
          label="Expires on"
          description="Optional. At the start of that day, UTC."
          value={expiry}
          onChange={setExpiry}
        />
      )}
      <Outcome account={account} change={amount} />
    </ActionDialog>
  );
}

export function RefundDialog({ account, deposit }: { account: AccountRecord; deposit: Deposit }): ReactNode {
  const { money } = useScope();
  const [text, setText] = useState(String(deposit.refundable));
  const amount = amountIn(text) ?? 0;
  const isTooMuch = amount > deposit.refundable;
  const isValid = amount > 0 && !isTooMuch;
  const refund = async (idempotencyKey: string): Promise<string> => {
    // Without an amount the hub refunds the rest, which tax can leave with more decimals than it would accept.
    const part = amount === deposit.refundable ? undefined : text.trim();
    const request = { transactionId: deposit.id, amount: part, idempotencyKey };
    const made = await call('POST /api/admin/refunds', request).catch(explainConflict);
    return `The refund of ${formatMoney(made.amount, made.currency)} is on its way.`;
  };
  return (
    <ActionDialog
      title="Refund a deposit"
      confirmLabel={isValid ? `Refund ${money(amount)}` : 'Refund'}
      isDangerous
      isDisabled={!isValid}
      onConfirm={refund}
    >
      <Note>
        The money goes back to where it came from, with its share of any tax. The credits are taken back, also if that
        leaves a debt, and auto-reload is switched off. This cannot be undone.
      </Note>
      <AmountField
        label="Amount"
        description={`Of the ${money(deposit.amount)} bought on ${formatDate(deposit.createdAt)}.`}
        data-autofocus
        error={isTooMuch ? `At most ${money(deposit.refundable)} is left to refund.` : faultIn(text)}
        value={text}
        onChange={setText}
      />
      <Outcome account={account} change={isValid ? -amount : 0} />
    </ActionDialog>
  );
}

function Outcome({ account, change }: { account: AccountRecord; change: number }): ReactNode {
  const { money } = useScope();
  const { balance } = account.credits;
  return (
    <div className="well">
      <Facts
        layout="figures"
        of={[
          ['Customer', nameOf(account)],
          ['Balance now', money(balance)],
          ['Balance after', <b>{money(sumExactly([balance, change]))}</b>],
        ]}
      />
    </div>
  );
}
