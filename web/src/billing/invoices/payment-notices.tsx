import { Button } from '@mantine/core';
import { useEffect, type ReactNode } from 'react';
import type { Invoice, Subscription } from '#client/generated/api.js';
import { formatDate, formatMoney } from '../../shared/format.js';
import { checkoutOutcome } from '../checkout-notice.js';
import { Notice } from '../parts.js';
import { linkTo, usePlace } from '../place.js';
import { isUnpaid, useHeldPlans } from '../plans/held-plans.js';
import { PortalButton } from '../portal-button.js';
import { useScope } from '../scope.js';
import { isPayable, useInvoices } from './invoices.js';

/** What is owed, on every view. */
export function PaymentNotices(): ReactNode {
  const unpaid = useHeldPlans().data?.filter(isUnpaid);
  const { data, isLoading } = useInvoices();
  const isAtInvoices = usePlace().section === 'invoices';
  // Only its invoices tell a payment that has failed from one that is on its way.
  if (!unpaid || isLoading) return null;
  const invoices = data?.pages.flatMap((page) => page.data);
  const other = invoices?.findLast((one) => isPayable(one) && !unpaid.some(({ id }) => id === one.subscriptionId));
  return (
    <>
      {unpaid.map((held) => (
        <UnpaidNotice key={held.id} held={held} invoices={invoices?.filter((one) => one.subscriptionId === held.id)} />
      ))}
      {other && !isAtInvoices && (
        <Notice
          color="yellow"
          title={`An invoice of ${formatMoney(other.amountDue, other.currency)} is open`}
          actions={<Button {...linkTo({ section: 'invoices' })}>See the invoice</Button>}
        >
          It was issued on {formatDate(other.createdAt)}, and has not been paid.
        </Notice>
      )}
    </>
  );
}

function UnpaidNotice({ held, invoices }: { held: Subscription; invoices: Invoice[] | undefined }): ReactNode {
  const { can, now, planName } = useScope();
  const isAtInvoices = usePlace().section === 'invoices';
  const { status, accessUntil } = held;
  const name = planName(held.plan);
  const isOnItsWay = invoices
    ? invoices.some(({ isProcessing }) => isProcessing) && !invoices.some(isPayable)
    : status === 'incomplete';
  // The checkout's own notice would say the same.
  useEffect(() => void (isOnItsWay && checkoutOutcome.get() === 'pending' && checkoutOutcome.set(null)), [isOnItsWay]);
  if (isOnItsWay) {
    return (
      <Notice title={`The payment for ${name} is on its way`}>
        A bank debit can take a few days. The plan is active once it arrives, so do not pay again.
      </Notice>
    );
  }
  const isInGrace = status === 'past_due' && accessUntil !== null && Date.parse(accessUntil) > Date.parse(now);
  const actions = (
    <>
      {!isAtInvoices && <Button {...linkTo({ section: 'invoices' })}>Pay the invoice</Button>}
      <PortalButton>Update card</PortalButton>
    </>
  );
  return (
    <Notice color="red" title={`A payment for ${name} failed`} actions={can('billing:manage') && actions}>
      {can('billing:manage') ? 'Pay' : 'Ask whoever manages billing to pay'} the open invoice{' '}
      {isInGrace
        ? `by ${formatDate(accessUntil)} to keep the plan.`
        : `to ${status === 'incomplete' ? 'start the plan' : 'get the plan back'}.`}
    </Notice>
  );
}
