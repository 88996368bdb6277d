// What follows from a stored subscription's fields. Everything here is pure.
import type { Subscription as Row } from '../generated/prisma/client.js';
import { DAY_MS } from '../platform/clock.js';

export type Subscription = Omit<Row, 'position'>;
export type Interval = 'month' | 'year';

/** No other status follows these. */
export const ENDED_STATUSES = ['canceled', 'incomplete_expired'];
const STATUSES_WITH_PLAN = ['trialing', 'active', 'past_due', 'purchased'];

const TRIAL_NOTICE_MS = 3 * DAY_MS;
const RENEWAL_NOTICE_MS = 7 * DAY_MS;

type Required = 'accountId' | 'id' | 'planVersionId' | 'source' | 'status' | 'seats' | 'startedAt';

export function newSubscription(fields: Pick<Subscription, Required> & Partial<Subscription>): Subscription {
  return {
    endsAt: null,
    stripeId: null,
    checkoutId: null,
    isSurplus: false,
    interval: null,
    anchorAt: null,
    termEnd: null,
    trialEnd: null,
    failingSince: null,
    overdueSince: null,
    renewalInvoiceId: null,
    nextPlanVersionId: null,
    nextInterval: null,
    nextSeats: null,
    nextAt: null,
    paymentMethodId: null,
    card: null,
    hasAccess: false,
    remindedOf: null,
    dueAt: null,
    ...fields,
  };
}

/** It may have no access now, but it can have it again. */
export function isLive({ status, isSurplus }: Pick<Subscription, 'status' | 'isSurplus'>): boolean {
  return !isSurplus && !ENDED_STATUSES.includes(status);
}

/** Stripe does not tie an overage invoice to the subscription, so it does not count that one as past due. */
export function statusOf({ status, overdueSince }: Subscription): string {
  return status === 'active' && overdueSince ? 'past_due' : status;
}

/** When a subscription that has its plan will lose it, by a cancellation or at the end of grace. */
export function lapsesAt({ endsAt, failingSince, overdueSince }: Subscription, graceDays: number): Date | null {
  const unpaidSince = earliest(failingSince, overdueSince);
  return earliest(endsAt, unpaidSince && new Date(unpaidSince.getTime() + graceDays * DAY_MS));
}

export function hasPlanAt(subscription: Subscription, now: Date, graceDays: number): boolean {
  const lapse = lapsesAt(subscription, graceDays);
  return !subscription.isSurplus && STATUSES_WITH_PLAN.includes(subscription.status) && (!lapse || now < lapse);
}

interface Reminder {
  /** The end of the trial or of the year. */
  of: Date;
  at: Date;
}

/** The reminder that has not been given yet, if there is one. */
export function nextReminder(subscription: Subscription): Reminder | null {
  const { status, trialEnd, termEnd, endsAt, remindedOf, isSurplus } = subscription;
  const renewsForYear =
    status === 'active' && (subscription.nextInterval ?? subscription.interval) === 'year' && !endsAt;
  const [of, noticeMs] =
    status === 'trialing' ? [trialEnd, TRIAL_NOTICE_MS] : [renewsForYear && termEnd, RENEWAL_NOTICE_MS];
  return of && !isSurplus && !isSameTime(of, remindedOf) ? { of, at: new Date(of.getTime() - noticeMs) } : null;
}

export function earliest(...times: (Date | null | undefined)[]): Date | null {
  return times.reduce<Date | null>((first, time) => (time && (!first || time < first) ? time : first), null);
}

export function isSameTime(a: Date | null, b: Date | null): boolean {
  return a?.getTime() === b?.getTime();
}

/** The plan version that it has, and the one that it is to change to. */
export function versionIdsOf(held: Pick<Subscription, 'planVersionId' | 'nextPlanVersionId'>): number[] {
  return held.nextPlanVersionId === null ? [held.planVersionId] : [held.planVersionId, held.nextPlanVersionId];
}
