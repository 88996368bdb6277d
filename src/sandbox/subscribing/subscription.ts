// A subscription's shape, and when it next acts by itself.
import { DAY_SECONDS, HOUR_SECONDS, type Period, type Recurrence } from '../billing/periods.js';
import type { Books } from '../books.js';
import type { Invoice } from '../invoicing/invoice.js';
import type { Price } from '../objects/price.js';
import type { Metadata, StripeList, StripeObject, Unseen } from '../stripe-object.js';

/** How long an incomplete subscription or a pending update waits for its payment. */
export const PAYMENT_WINDOW_SECONDS = 23 * HOUR_SECONDS;
const TRIAL_WARNING_SECONDS = 3 * DAY_SECONDS;

export const LIVE_STATUSES = ['incomplete', 'trialing', 'active', 'past_due', 'unpaid', 'paused'] as const;
export const ENDED_STATUSES = ['canceled', 'incomplete_expired'] as const;

export interface SubscriptionItem extends StripeObject {
  price: Price;
  quantity: number;
  current_period_start: number;
  current_period_end: number;
  metadata: Metadata;
  unseen: Unseen & {
    name: string;
    /** What was charged for it, after discounts, as a rate for the whole period. Credits are shares of this. */
    billed: number;
  };
}

export interface Subscription extends StripeObject {
  object: 'subscription';
  created: number;
  customer: string;
  currency: string;
  status: (typeof LIVE_STATUSES)[number] | (typeof ENDED_STATUSES)[number];
  items: StripeList<SubscriptionItem>;
  billing_cycle_anchor: number;
  collection_method: Invoice['collection_method'];
  days_until_due: number | null;
  automatic_tax: { enabled: boolean };
  default_payment_method: string | null;
  discounts: string[];
  latest_invoice: string | null;
  schedule: string | null;
  metadata: Metadata;
  cancel_at: number | null;
  cancel_at_period_end: boolean;
  canceled_at: number | null;
  cancellation_details: Record<'comment' | 'feedback' | 'feedback_option' | 'reason', string | null>;
  pause_collection: { behavior: 'keep_as_draft' | 'mark_uncollectible' | 'void'; resumes_at: number | null } | null;
  trial_start: number | null;
  trial_end: number | null;
  trial_settings: {
    end_behavior: { missing_payment_method: 'cancel' | 'create_invoice' | 'pause'; billing_cycle_anchor: null };
  };
  unseen: Unseen & {
    /** When it expires if it is still incomplete. */
    expiresAt?: number;
    /** The trial end of which `trial_will_end` has told. */
    warnedOf?: number;
    phaseEndsAt?: number;
    pending?: PendingChange;
  };
}

/** A change that waits for its invoice to be paid. */
export interface PendingChange {
  invoice: string;
  expiresAt: number;
  fields: Partial<Subscription>;
  /** A failed attempt to pay is enough. */
  appliesOnAttempt?: boolean;
}

export function hasEnded({ status }: Subscription): boolean {
  return status === 'canceled' || status === 'incomplete_expired';
}

function firstItem({ id, items }: Subscription): SubscriptionItem {
  const [item] = items.data;
  if (!item) throw new Error(`Subscription ${id} has no items`);
  return item;
}

/** All items share one period and one interval. */
export function periodOf(subscription: Subscription): Period {
  const item = firstItem(subscription);
  return { start: item.current_period_start, end: item.current_period_end };
}

export function recurrenceOf(subscription: Subscription): Recurrence {
  const { id, recurring } = firstItem(subscription).price;
  if (!recurring) throw new Error(`Price ${id} does not recur`);
  return recurring;
}

export function withItems(subscription: Subscription, data: SubscriptionItem[]): Subscription {
  return { ...subscription, items: { ...subscription.items, data } };
}

/** Nothing has been billed for the new period yet. */
export function withPeriod(subscription: Subscription, { start, end }: Period): Subscription {
  const items = subscription.items.data.map((item) => ({
    ...item,
    current_period_start: start,
    current_period_end: end,
    unseen: { ...item.unseen, billed: 0 },
  }));
  return { ...withItems(subscription, items), ...(subscription.cancel_at_period_end && { cancel_at: end }) };
}

export function withTrial(subscription: Subscription, trial: Period): Subscription {
  const start = subscription.status === 'trialing' ? periodOf(subscription).start : trial.start;
  return {
    ...withPeriod(subscription, { start, end: trial.end }),
    status: 'trialing',
    trial_start: start,
    trial_end: trial.end,
    billing_cycle_anchor: trial.end,
  };
}

/** With null, it no longer ends. */
export function withCancellation(
  subscription: Subscription,
  at: number | null,
  now: number,
  isAtPeriodEnd = false,
): Subscription {
  return {
    ...subscription,
    cancel_at: at,
    cancel_at_period_end: isAtPeriodEnd,
    canceled_at: at === null ? null : now,
    cancellation_details: {
      ...subscription.cancellation_details,
      reason: at === null ? null : 'cancellation_requested',
    },
  };
}

export function withoutPending(subscription: Subscription): Subscription {
  return { ...subscription, pending_update: null, unseen: { ...subscription.unseen, pending: undefined } };
}

export type Step = 'expire' | 'dropPending' | 'cancel' | 'resumeCollection' | 'warnOfTrialEnd' | 'turnPhase' | 'renew';

/** Of steps that fall at the same moment, the first that is listed here. */
export function nextStep(subscription: Subscription): { step: Step; at: number } | undefined {
  const { status, trial_end: trialEnd, unseen } = subscription;
  if (hasEnded(subscription)) return undefined;
  if (status === 'incomplete') return unseen.expiresAt ? { step: 'expire', at: unseen.expiresAt } : undefined;
  const isUnwarned = status === 'trialing' && trialEnd !== null && unseen.warnedOf !== trialEnd;
  const times: [Step, number | null | undefined][] = [
    ['dropPending', unseen.pending?.expiresAt],
    ['cancel', subscription.cancel_at],
    ['resumeCollection', subscription.pause_collection?.resumes_at],
    ['warnOfTrialEnd', isUnwarned ? trialEnd - TRIAL_WARNING_SECONDS : null],
    ['turnPhase', unseen.phaseEndsAt],
    ['renew', status === 'paused' ? null : periodOf(subscription).end],
  ];
  return times.flatMap(([step, at]) => (at ? { step, at } : [])).sort((one, other) => one.at - other.at)[0];
}

/** Each of `happenings` is the last word of a `customer.subscription.` event. */
export function saveSubscription(
  books: Books,
  subscription: Subscription,
  ...happenings: string[]
): Promise<Subscription> {
  const saved: Subscription = {
    ...subscription,
    status_details: subscription.status === 'paused' ? subscription.status_details : undefined,
    unseen: { ...subscription.unseen, dueAt: nextStep(subscription)?.at },
  };
  return books.save(saved, ...happenings.map((happening) => `customer.subscription.${happening}`));
}

export function liveSubscriptions(books: Books, customer?: string): Promise<Subscription[]> {
  return books.all<Subscription>('subscription', { customer, having: { status: LIVE_STATUSES } });
}
