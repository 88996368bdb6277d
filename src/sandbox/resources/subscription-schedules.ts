import { z } from 'zod';
import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import { boolean, enabling, list, mergeMetadata, metadata, text, timestamp } from '../api/params.js';
import { after } from '../billing/periods.js';
import { sum } from '../billing/proration.js';
import type { Books } from '../books.js';
import type { Price } from '../objects/price.js';
import { badRequest } from '../stripe-error.js';
import { newId, nulls } from '../stripe-object.js';
import { planChange } from '../subscribing/change-plan.js';
import { carryOut } from '../subscribing/change.js';
import { cancelParams, cancelSubscription } from '../subscribing/ending.js';
import { checkPrices, itemParam } from '../subscribing/items.js';
import { changeFor, closeSchedule, enterPhase, type Phase, type Schedule } from '../subscribing/schedule.js';
import { checkTrialEnd, prorationBehavior, timeOrNow } from '../subscribing/settings.js';
import { dropPending } from '../subscribing/standing.js';
import {
  hasEnded,
  periodOf,
  saveSubscription,
  withCancellation,
  type Subscription,
} from '../subscribing/subscription.js';
import { currentSubscription } from '../subscribing/timeline.js';
import { discountsParam, proposeDiscounts, redeem } from './discounts.js';
import { activePrice, recurrence } from './prices.js';

const PATH = '/v1/subscription_schedules';
const TYPE = 'subscription_schedule';
const MOST_PHASES = 10;

const phaseParam = z.strictObject({
  items: list(itemParam),
  start_date: timeOrNow.optional(),
  end_date: timeOrNow.optional(),
  duration: recurrence.optional(),
  trial_end: timestamp.optional(),
  discounts: discountsParam,
  proration_behavior: prorationBehavior.optional(),
  billing_cycle_anchor: z.enum(['automatic', 'phase_start']).optional(),
  automatic_tax: enabling.optional(),
  default_payment_method: text(255).optional(),
  description: text(500).optional(),
  metadata,
});
type PhaseParam = z.output<typeof phaseParam>;

const change = z.object({
  phases: list(phaseParam).optional(),
  end_behavior: z.enum(['release', 'cancel']).optional(),
  proration_behavior: prorationBehavior.optional(),
  metadata,
});

function phaseOf(currency: string, start: number, end: number, given: PhaseParam): Phase {
  const items = given.items.map(({ price, quantity = 1 }) => ({
    price,
    plan: price,
    quantity,
    discounts: [],
    ...nulls('billing_thresholds metadata'),
  }));
  return {
    ...nulls(
      'application_fee_percent billing_thresholds collection_method invoice_settings on_behalf_of transfer_data',
    ),
    currency,
    start_date: start,
    end_date: end,
    items,
    add_invoice_items: [],
    description: given.description ?? null,
    default_payment_method: given.default_payment_method ?? null,
    discounts: (given.discounts ?? []).map((named) => ({
      coupon: null,
      discount: null,
      promotion_code: null,
      ...named,
    })),
    trial_end: given.trial_end ?? null,
    proration_behavior: given.proration_behavior ?? 'create_prorations',
    billing_cycle_anchor: given.billing_cycle_anchor ?? null,
    metadata: mergeMetadata({}, given.metadata),
  };
}

async function create(books: Books, params: { from_subscription: string }): Promise<Schedule> {
  const subscription = await currentSubscription(books, params.from_subscription, 'from_subscription');
  const { status, schedule: existing, cancel_at: cancelAt } = subscription;
  if (existing) throw badRequest(`The subscription already has the schedule ${existing}.`, 'from_subscription');
  if (hasEnded(subscription) || status === 'incomplete' || status === 'paused') {
    throw badRequest(`A subscription that is ${status} cannot get a schedule.`, 'from_subscription');
  }
  const { start, end } = periodOf(subscription);
  const phase = phaseOf(subscription.currency, start, cancelAt ?? end, {
    items: subscription.items.data.map(({ price, quantity }) => ({ price: price.id, quantity })),
    discounts: subscription.discounts.map((discount) => ({ discount })),
    trial_end: status === 'trialing' ? end : undefined,
  });
  const schedule: Schedule = {
    id: newId('sub_sched'),
    object: TYPE,
    created: books.now,
    livemode: false,
    status: 'active',
    customer: subscription.customer,
    subscription: subscription.id,
    billing_mode: subscription.billing_mode,
    phases: [phase],
    current_phase: null,
    pause_schedules: [],
    metadata: {},
    end_behavior: cancelAt ? 'cancel' : 'release',
    default_settings: {
      billing_cycle_anchor: 'automatic',
      collection_method: subscription.collection_method,
      default_payment_method: subscription.default_payment_method,
      description: subscription.description,
      invoice_settings: {
        issuer: { type: 'self' },
        ...nulls('account_tax_ids custom_fields days_until_due description footer'),
      },
      ...nulls('application_fee_percent billing_thresholds on_behalf_of transfer_data'),
    },
    ...nulls('application canceled_at completed_at customer_account released_at released_subscription test_clock'),
  };
  await saveSubscription(books, await enterPhase(books, schedule, phase, subscription, 'created'), 'updated');
  return books.get(TYPE, schedule.id);
}

/** Its coupons are redeemed now, so that nothing can refuse them when the phase starts. */
async function readPhase(
  books: Books,
  subscription: Subscription,
  given: PhaseParam,
  start: number,
  param: string,
): Promise<Phase> {
  const { id, customer, currency } = subscription;
  const prices: Price[] = [];
  for (const [index, { price }] of given.items.entries()) {
    const held = subscription.items.data.find((item) => item.price.id === price);
    prices.push(held?.price ?? (await activePrice(books, price, `${param}[items][${index}][price]`)));
  }
  checkPrices(prices, currency, `${param}[items]`);
  if (given.end_date && given.duration)
    throw badRequest('Give only one of end_date and duration.', `${param}[duration]`);
  const length = given.duration ?? prices[0]?.recurring;
  const end = given.end_date === 'now' ? books.now : (given.end_date ?? (length ? after(start, length) : start));
  if (end <= start) throw badRequest('A phase must end after it starts.', `${param}[end_date]`);
  if (given.trial_end && given.trial_end > end)
    throw badRequest("A trial must end by its phase's end.", `${param}[trial_end]`);
  if (given.trial_end && given.trial_end > books.now) checkTrialEnd(given.trial_end, books.now);
  const amount = sum(prices.map((price, index) => price.unit_amount * (given.items[index]?.quantity ?? 1)));
  const proposed = await proposeDiscounts(books, given.discounts, {
    customer,
    currency,
    amount,
    subscription: id,
    start: Math.max(start, books.now),
  });
  await redeem(books, proposed);
  return phaseOf(currency, start, end, {
    ...given,
    discounts: proposed.map((discount) => ({ discount: discount.id })),
  });
}

async function readPhases(
  books: Books,
  schedule: Schedule,
  subscription: Subscription,
  given: PhaseParam[],
): Promise<Phase[]> {
  if (given.length > MOST_PHASES) throw badRequest(`A schedule can have up to ${MOST_PHASES} phases.`, 'phases');
  const phases: Phase[] = [];
  for (const [index, phase] of given.entries()) {
    const param = `phases[${index}]`;
    const previousEnd = phases.at(-1)?.end_date;
    const start = phase.start_date === 'now' ? books.now : (phase.start_date ?? previousEnd);
    if (start === undefined) throw badRequest('The first phase needs a start_date.', `${param}[start_date]`);
    if (start !== (previousEnd ?? start))
      throw badRequest('A phase must start when the one before it ends.', `${param}[start_date]`);
    phases.push(await readPhase(books, subscription, phase, start, param));
  }
  if (!phases.some(({ start_date }) => start_date === schedule.current_phase?.start_date)) {
    throw badRequest("The current phase's start_date cannot change.", 'phases[0][start_date]');
  }
  return phases;
}

async function activeSchedule(books: Books, id: string): Promise<{ schedule: Schedule; subscription: Subscription }> {
  const stored = await books.get<Schedule>(TYPE, id);
  const subscription = stored.subscription ? await currentSubscription(books, stored.subscription) : undefined;
  // Catching up may have turned a phase.
  const schedule = await books.get<Schedule>(TYPE, id);
  if (schedule.status !== 'active' || !subscription)
    throw badRequest(`This schedule is ${schedule.status}, so it cannot change.`);
  return { schedule, subscription };
}

async function update(books: Books, params: z.output<typeof change>, id: string): Promise<Schedule> {
  const { schedule: before, subscription: found } = await activeSchedule(books, id);
  const schedule: Schedule = {
    ...before,
    phases: params.phases ? await readPhases(books, before, found, params.phases) : before.phases,
    end_behavior: params.end_behavior ?? before.end_behavior,
    metadata: mergeMetadata(before.metadata, params.metadata),
  };
  const phase = schedule.phases.find(({ end_date }) => end_date > books.now);
  if (!phase) throw badRequest('The last phase must end in the future.', 'phases');
  let subscription = found;
  if (params.phases) {
    subscription = await dropPending(books, found);
    const terms = { ...changeFor(subscription, phase, books.now), proration_behavior: params.proration_behavior };
    subscription = await carryOut(books, subscription, await planChange(books, subscription, terms, true));
  }
  await saveSubscription(books, await enterPhase(books, schedule, phase, subscription), 'updated');
  return books.get(TYPE, id);
}

export const subscriptionSchedules: Resource = {
  type: TYPE,
  endpoints: [
    listing(PATH, TYPE, ['customer']),
    retrieval(PATH, TYPE),
    endpoint(`POST ${PATH}`, { from_subscription: text(255) }, create),
    endpoint(`POST ${PATH}/:id`, change.shape, update),
    endpoint(`POST ${PATH}/:id/release`, { preserve_cancel_date: boolean.optional() }, async (books, params, id) => {
      const freed = await closeSchedule(books, (await activeSchedule(books, id)).subscription, 'released');
      await saveSubscription(
        books,
        params.preserve_cancel_date ? freed : withCancellation(freed, null, books.now),
        'updated',
      );
      return books.get(TYPE, id);
    }),
    endpoint(
      `POST ${PATH}/:id/cancel`,
      cancelParams.omit({ cancellation_details: true }).shape,
      async (books, params, id) => {
        await cancelSubscription(books, (await activeSchedule(books, id)).subscription, {
          invoice_now: true,
          prorate: true,
          ...params,
        });
        return books.get(TYPE, id);
      },
    ),
  ],
};
