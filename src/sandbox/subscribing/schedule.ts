// A schedule's shape, and its tie to a subscription. The subscription's own timeline turns the phases.
import type { Books } from '../books.js';
import type { Metadata, StripeObject } from '../stripe-object.js';
import type { ChangeParams } from './change-plan.js';
import { withCancellation, type Subscription } from './subscription.js';

export interface Phase {
  currency: string;
  description: string | null;
  default_payment_method: string | null;
  add_invoice_items: never[];
  start_date: number;
  end_date: number;
  items: { price: string; quantity: number }[];
  discounts: Record<'coupon' | 'discount' | 'promotion_code', string | null>[];
  trial_end: number | null;
  proration_behavior: NonNullable<ChangeParams['proration_behavior']>;
  billing_cycle_anchor: 'automatic' | 'phase_start' | null;
  metadata: Metadata;
}

export interface Schedule extends StripeObject {
  object: 'subscription_schedule';
  status: 'active' | 'released' | 'canceled' | 'completed';
  subscription: string | null;
  end_behavior: 'release' | 'cancel';
  phases: Phase[];
  current_phase: { start_date: number; end_date: number } | null;
  metadata: Metadata;
}

/** Stores the schedule in this phase, and gives the subscription, not yet saved, as the schedule manages it. */
export async function enterPhase(
  books: Books,
  schedule: Schedule,
  phase: Phase,
  subscription: Subscription,
  happening = 'updated',
): Promise<Subscription> {
  const { start_date, end_date } = phase;
  await books.save({ ...schedule, current_phase: { start_date, end_date } }, `subscription_schedule.${happening}`);
  const endsAt = schedule.end_behavior === 'cancel' ? (schedule.phases.at(-1)?.end_date ?? null) : null;
  return {
    ...(endsAt === subscription.cancel_at ? subscription : withCancellation(subscription, endsAt, books.now)),
    schedule: schedule.id,
    unseen: { ...subscription.unseen, phaseEndsAt: end_date },
  };
}

/** Closes the subscription's schedule if it has one, and gives the subscription, not yet saved, without it. */
export async function closeSchedule(
  books: Books,
  subscription: Subscription,
  status: Exclude<Schedule['status'], 'active'>,
): Promise<Subscription> {
  if (!subscription.schedule) return subscription;
  const schedule = await books.get<Schedule>('subscription_schedule', subscription.schedule);
  const release = status === 'released' && { subscription: null, released_subscription: subscription.id };
  const closed = { ...schedule, status, current_phase: null, [`${status}_at`]: books.now, ...release };
  await books.save(closed, `subscription_schedule.${status}`);
  return { ...subscription, schedule: null, unseen: { ...subscription.unseen, phaseEndsAt: undefined } };
}

/** The change that puts a subscription on a phase's terms. What the phase leaves out is lost, as at Stripe. */
export function changeFor(subscription: Subscription, phase: Phase, at: number): ChangeParams {
  const old = subscription.items.data;
  const spare = old.filter((item) => !phase.items.some(({ price }) => price === item.price.id));
  const kept = phase.items.map(({ price, quantity }) => {
    const item = old.find((one) => one.price.id === price) ?? spare.shift();
    return { id: item?.id, price, quantity };
  });
  const endOfTrial = subscription.status === 'trialing' ? 'now' : undefined;
  return {
    items: [...kept, ...spare.map(({ id }) => ({ id, deleted: true }))],
    discounts: phase.discounts.map((named) => Object.fromEntries(Object.entries(named).filter(([, id]) => id))),
    trial_end: phase.trial_end && phase.trial_end > at ? phase.trial_end : endOfTrial,
    proration_behavior: phase.proration_behavior,
    metadata: phase.metadata,
  };
}
