// What a subscription's row must say for a state at the provider. It is pure.
import type { PlanVersion } from '../../catalog/catalog.js';
import type { CurrentItem, ItemState, SubscriptionState } from '../../payments/subscription-provider.js';
import { ENDED_STATUSES, isSameTime, type Subscription } from '../subscription.js';

export interface Planned<Item extends ItemState> {
  item: Item;
  plan: PlanVersion;
}

/** A state whose prices have been traced to plans. */
export interface TracedState {
  state: SubscriptionState;
  current: Planned<CurrentItem>;
  next: Planned<ItemState> | undefined;
}

export function fieldsFrom(
  { state, current, next }: TracedState,
  before: Subscription | null,
  now: Date,
): Partial<Subscription> {
  const { status, latestInvoice, trialEnd, anchorAt, endsAt, paymentMethodId, card } = state;
  const { item, plan } = current;
  const isChange =
    next && (next.plan.id !== plan.id || next.item.interval !== item.interval || next.item.seats !== item.seats);
  const change = isChange && !ENDED_STATUSES.includes(status) ? next : undefined;
  // What was paid for stays paid for, whatever a pause does to the period at the provider.
  const paidUntil =
    status === 'paused' && before?.termEnd && before.termEnd > item.periodEnd ? before.termEnd : undefined;
  return {
    status,
    anchorAt,
    trialEnd,
    endsAt,
    paymentMethodId,
    card: card && { ...card },
    planVersionId: plan.id,
    interval: item.interval,
    seats: item.seats,
    termEnd: paidUntil ?? item.periodEnd,
    // Dated by the invoice, so that lost events do not lengthen the grace period.
    failingSince: ['past_due', 'unpaid'].includes(status)
      ? (before?.failingSince ?? latestInvoice?.createdAt ?? now)
      : null,
    nextPlanVersionId: change?.plan.id ?? null,
    nextInterval: change?.item.interval ?? null,
    nextSeats: change?.item.seats ?? null,
    nextAt: (change && state.next?.at) ?? null,
    renewalInvoiceId: renewalOf(state, item)?.id ?? before?.renewalInvoiceId ?? null,
  };
}

/** The first payment after a trial is an activation, and no renewal. */
export function renewalOf(
  { latestInvoice, trialEnd }: SubscriptionState,
  item: CurrentItem,
): SubscriptionState['latestInvoice'] {
  return latestInvoice?.isRenewal && latestInvoice.status === 'paid' && !isSameTime(item.periodStart, trialEnd)
    ? latestInvoice
    : null;
}
