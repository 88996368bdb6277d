// The events that lie between two states of a subscription. The same state twice gives none. It is pure.
import type { Catalog, PlanVersion } from '../catalog/catalog.js';
import type { EventData, NewEvent } from '../events/event-types.js';
import { isoTime, isoTimeOrNull } from '../platform/clock.js';
import { fromMicros } from '../platform/money/micros.js';
import { isLive, isSameTime, statusOf, type Interval, type Subscription } from './subscription.js';

interface EventContext {
  catalog: Catalog;
  versionOf(id: number): PlanVersion;
  accessUntil: Date | null;
  /** What the newest renewal cost. */
  renewalMicros?: bigint;
}

type ScheduledChange = EventData<'subscription.change_scheduled'>['scheduledChange'];

export function scheduledChangeOf(
  subscription: Subscription,
  versionOf: EventContext['versionOf'],
): ScheduledChange | null {
  const { nextPlanVersionId, nextInterval, nextSeats, nextAt } = subscription;
  if (nextPlanVersionId === null || nextSeats === null || !nextAt) return null;
  const plan = versionOf(nextPlanVersionId).key;
  return { plan, interval: nextInterval as Interval, seats: nextSeats, effectiveAt: isoTime(nextAt) };
}

export function eventsBetween(before: Subscription | null, after: Subscription, context: EventContext): NewEvent[] {
  if (after.isSurplus) return [];
  const plans = [after, before ?? after].map(({ planVersionId }) => context.versionOf(planVersionId));
  const products = [...new Set(plans.flatMap((plan) => [...plan.products.keys()]))];
  return [...changes(before, after, context)].map((event) => ({ ...event, products }));
}

function* changes(before: Subscription | null, after: Subscription, context: EventContext): Generator<NewEvent> {
  const data = dataOf(before, after, context);
  const { subscriptionId, plan, planVersion, seats, status, previousStatus } = data;
  if (!before && after.source === 'purchase') {
    yield { type: 'purchase.completed', data: { subscriptionId, plan, planVersion, seats } };
  } else if (!before) yield { type: 'subscription.created', data };

  if (before) yield* changesOfTerms(before, after, data, context);
  if (status !== previousStatus) {
    if (!isLive(after)) yield { type: 'subscription.ended', data };
    else if (status === 'paused') yield { type: 'subscription.paused', data };
    else if (previousStatus === 'paused') yield { type: 'subscription.resumed', data };
    else if (status === 'active' && after.source === 'stripe') yield { type: 'subscription.activated', data };
    if (status === 'past_due') yield { type: 'subscription.past_due', data };
  }
  if (before && context.renewalMicros !== undefined && after.renewalInvoiceId !== before.renewalInvoiceId) {
    const paid = { amount: fromMicros(context.renewalMicros), currency: context.catalog.currency };
    yield { type: 'subscription.renewed', data: { ...data, ...paid } };
  }
  if (before && isLive(after) && !isSameTime(before.endsAt, after.endsAt)) {
    yield { type: after.endsAt ? 'subscription.cancel_scheduled' : 'subscription.restored', data };
  }
  if (after.remindedOf && !isSameTime(after.remindedOf, before?.remindedOf ?? null)) {
    yield status === 'trialing'
      ? { type: 'subscription.trial_ending', data: { ...data, hasPaymentMethod: after.paymentMethodId !== null } }
      : { type: 'subscription.renewal_upcoming', data };
  }
}

type Data = EventData<'subscription.created'>;

function* changesOfTerms(
  before: Subscription,
  after: Subscription,
  data: Data,
  context: EventContext,
): Generator<NewEvent> {
  const versionOf = (id: number): PlanVersion => context.versionOf(id);
  const terms = (one: Subscription): string => [one.planVersionId, one.interval, one.seats].join();
  const nextTerms = (one: Subscription): string => [one.nextPlanVersionId, one.nextInterval, one.nextSeats].join();
  const [was, is] = [scheduledChangeOf(before, versionOf), scheduledChangeOf(after, versionOf)];
  if (was && !is && nextTerms(before) !== terms(after)) {
    yield { type: 'subscription.change_dropped', data: { ...data, scheduledChange: was } };
  }
  if (terms(before) !== terms(after)) {
    const previous = { previousInterval: before.interval as Interval | null, previousSeats: before.seats };
    yield {
      type: 'subscription.plan_changed',
      data: { ...data, previousPlan: versionOf(before.planVersionId).key, ...previous },
    };
  }
  if (is && nextTerms(before) !== nextTerms(after)) {
    yield { type: 'subscription.change_scheduled', data: { ...data, scheduledChange: is } };
  }
}

function dataOf(before: Subscription | null, after: Subscription, context: EventContext): Data {
  const { key: plan, version: planVersion } = context.versionOf(after.planVersionId);
  return {
    subscriptionId: after.id,
    plan,
    planVersion,
    interval: after.interval as Interval | null,
    seats: after.seats,
    status: statusOf(after),
    previousStatus: before && statusOf(before),
    currentPeriodEnd: isoTimeOrNull(after.termEnd),
    trialEnd: isoTimeOrNull(after.trialEnd),
    accessUntil: isoTimeOrNull(context.accessUntil),
  };
}
