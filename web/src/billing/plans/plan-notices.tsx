import type { ReactNode } from 'react';
import type { Subscription } from '#client/generated/api.js';
import { formatDate } from '../../shared/format.js';
import { DialogButton, Notice } from '../parts.js';
import { PortalButton } from '../portal-button.js';
import { useCatalog, useScope } from '../scope.js';
import { isUnpaid, priceText, useHeldPlans } from './held-plans.js';
import { RestoreDialog, ResumeDialog } from './lifecycle-dialogs.js';

export function PlanNotices(): ReactNode {
  return useHeldPlans().data?.map((held) => !isUnpaid(held) && <OutlookNotice key={held.id} held={held} />);
}

function OutlookNotice({ held }: { held: Subscription }): ReactNode {
  const catalog = useCatalog();
  const { can, planName, planOf, plans } = useScope();
  const { status, cancelAt, scheduledChange, trialEnd, card } = held;
  const name = planName(held.plan);
  const mayAct = can('billing:manage') && held.source === 'stripe';
  const keep = mayAct && (
    <DialogButton dialog={(dialog) => <RestoreDialog held={held} {...dialog} />}>Keep my plan</DialogButton>
  );

  if (status === 'paused') {
    const resume = <DialogButton dialog={(dialog) => <ResumeDialog held={held} {...dialog} />}>Resume</DialogButton>;
    return (
      <Notice color="yellow" title={`${name} is paused`} actions={mayAct && resume}>
        You are not billed for it, and do not have what it includes.
      </Notice>
    );
  }
  if (cancelAt) {
    return (
      <Notice color="yellow" title={`${name} ends on ${formatDate(cancelAt)}`} actions={keep}>
        You keep what it includes until then. It does not renew.
      </Notice>
    );
  }
  if (scheduledChange) {
    const { plan, interval, seats, effectiveAt } = scheduledChange;
    const next = plan === held.plan ? planOf(held) : plans.find(({ key }) => key === plan);
    const terms = [planName(plan), priceText(catalog, next, interval, seats)].filter(Boolean).join(' at ');
    return (
      <Notice title={`Your plan changes on ${formatDate(effectiveAt)}`} actions={keep}>
        From then on you have {terms}.
      </Notice>
    );
  }
  if (status !== 'trialing' || !trialEnd) return null;
  const price = priceText(catalog, planOf(held), held.interval, held.seats);
  const needsCard = !card && planOf(held)?.trialNeedsCard === false;
  return (
    <Notice
      title={`Your trial of ${name} ends on ${formatDate(trialEnd)}`}
      actions={mayAct && needsCard && <PortalButton>Add a card</PortalButton>}
    >
      {price && `After that it costs ${price}. `}
      {needsCard
        ? 'Without a payment method, the plan ends with the trial.'
        : 'Cancel before then, and it costs nothing.'}
    </Notice>
  );
}
