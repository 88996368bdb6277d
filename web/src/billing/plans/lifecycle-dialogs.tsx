import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Subscription } from '#client/generated/api.js';
import { ConfirmDialog } from '../../shared/confirm-dialog.js';
import { formatDate } from '../../shared/format.js';
import { call } from '../api.js';
import { Aside, type DialogProps } from '../parts.js';
import { useCatalog, useScope } from '../scope.js';
import { announce } from '../toast.js';
import { priceText } from './held-plans.js';
import { PaidWith } from './paid-with.js';

interface Props extends DialogProps {
  held: Subscription;
}

export function CancelDialog({ held, onClose }: Props): ReactNode {
  const { orgId, planName, planOf } = useScope();
  const name = planName(held.plan);
  const cancel = async (): Promise<void> => {
    await call('POST /api/billing/subscriptions/{id}/cancel', { orgId, id: held.id });
    announce(`${name} is canceled.`);
  };
  return (
    <ConfirmDialog
      title={`Cancel ${name}?`}
      confirmLabel="Cancel plan"
      cancelLabel="Go back"
      isDangerous
      onConfirm={cancel}
      onClose={onClose}
    >
      <Text size="sm">{cancellationText(held, name)} Your credits stay.</Text>
      {held.source === 'stripe' && planOf(held)?.overage?.pay === 'invoice' && (
        <Aside>Usage above the plan is still invoiced when it ends.</Aside>
      )}
    </ConfirmDialog>
  );
}

function cancellationText({ status, source, currentPeriodEnd }: Subscription, name: string): string {
  if (['paused', 'unpaid', 'incomplete'].includes(status) || !currentPeriodEnd)
    return `${name} ends now. Nothing is refunded.`;
  const end = formatDate(currentPeriodEnd);
  // Its grace may run out before its term does.
  if (status === 'past_due')
    return `${name} ends on ${end}. To have it until then, you must still pay the open invoice.`;
  if (status === 'trialing') return `You keep ${name} until your trial ends on ${end}, and do not pay for the plan.`;
  const money = source === 'given' ? 'It was given to you, so you cannot undo this.' : 'Nothing is refunded.';
  return `You keep ${name} until ${end}, and it does not renew. ${money}`;
}

export function RestoreDialog({ held, onClose }: Props): ReactNode {
  const { orgId, planName, planOf } = useScope();
  const name = planName(held.plan);
  const price = priceText(useCatalog(), planOf(held), held.interval, held.seats);
  const restore = async (): Promise<void> => {
    await call('POST /api/billing/subscriptions/{id}/restore', { orgId, id: held.id });
    announce(`You keep ${name}.`);
  };
  return (
    <ConfirmDialog
      title={`Keep ${name}?`}
      confirmLabel="Keep plan"
      cancelLabel="Go back"
      onConfirm={restore}
      onClose={onClose}
    >
      <Text size="sm">
        It renews{held.currentPeriodEnd && ` on ${formatDate(held.currentPeriodEnd)}`}
        {price && ` at ${price}`}. Nothing is charged now.
      </Text>
    </ConfirmDialog>
  );
}

export function PauseDialog({ held, onClose }: Props): ReactNode {
  const { orgId, planName } = useScope();
  const name = planName(held.plan);
  const pause = async (): Promise<void> => {
    await call('POST /api/billing/subscriptions/{id}/pause', { orgId, id: held.id });
    announce(`${name} is paused.`);
  };
  return (
    <ConfirmDialog
      title={`Pause ${name}?`}
      confirmLabel="Pause plan"
      cancelLabel="Go back"
      onConfirm={pause}
      onClose={onClose}
    >
      <Text size="sm">
        You lose what {name} includes at once, and it does not renew until you resume. Nothing is refunded.
      </Text>
      {held.currentPeriodEnd && (
        <Aside>
          Resuming before {formatDate(held.currentPeriodEnd)} is free. After that it starts a new paid term.
        </Aside>
      )}
    </ConfirmDialog>
  );
}

export function ResumeDialog({ held, onClose }: Props): ReactNode {
  const { orgId, now, planName, planOf } = useScope();
  const name = planName(held.plan);
  const price = priceText(useCatalog(), planOf(held), held.interval, held.seats);
  const paidUntil = held.currentPeriodEnd;
  const isPaidUp = paidUntil !== null && Date.parse(paidUntil) > Date.parse(now);
  const resume = async (idempotencyKey: string): Promise<void> => {
    await call('POST /api/billing/subscriptions/{id}/resume', { orgId, id: held.id, idempotencyKey });
    announce(`${name} is active again.`);
  };
  return (
    <ConfirmDialog
      title={`Resume ${name}?`}
      confirmLabel={isPaidUp ? 'Resume plan' : 'Pay and resume'}
      onConfirm={resume}
      onClose={onClose}
    >
      <Text size="sm">
        {isPaidUp
          ? `You have paid until ${formatDate(paidUntil)}, so nothing is charged now.`
          : `A new term starts, and is charged now${price ? ` at ${price}` : ''}, before any discount or tax.`}
      </Text>
      {!isPaidUp && <PaidWith held={held} />}
    </ConfirmDialog>
  );
}
