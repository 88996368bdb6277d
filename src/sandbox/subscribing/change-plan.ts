// Works out what a change makes of a subscription and what it costs. A preview and the change itself both start here.
import { z } from 'zod';
import { clearable, given, timestamp } from '../api/params.js';
import { after, isSameRecurrence, periodAround } from '../billing/periods.js';
import { sum } from '../billing/proration.js';
import type { Books } from '../books.js';
import { isInForce, loadDiscounts, proposeDiscounts, type Discount } from '../resources/discounts.js';
import { badRequest } from '../stripe-error.js';
import { billPeriod, billRemainder, creditsFor, type Bill } from './billing.js';
import { changedItems, itemChanges, listAmount } from './items.js';
import { anchorParam, cancellationDetails, checkTrialEnd, sharedParams, withEnding, withSettings } from './settings.js';
import {
  periodOf,
  recurrenceOf,
  withItems,
  withPeriod,
  withTrial,
  type Subscription,
  type SubscriptionItem,
} from './subscription.js';

export const changeParams = sharedParams.extend({
  items: itemChanges.optional(),
  billing_cycle_anchor: anchorParam,
  proration_date: timestamp.optional(),
  cancellation_details: cancellationDetails,
  pause_collection: clearable(
    z.strictObject({
      behavior: z.enum(['keep_as_draft', 'mark_uncollectible', 'void']),
      resumes_at: timestamp.optional(),
    }),
  ),
});
export type ChangeParams = z.output<typeof changeParams>;

export interface ChangePlan extends Bill {
  /** Otherwise the lines wait for the next invoice. */
  isInvoicedNow: boolean;
}

function isIn(subscription: Subscription, { id, price, quantity }: SubscriptionItem): boolean {
  return subscription.items.data.some(
    (item) => item.id === id && item.price.id === price.id && item.quantity === quantity,
  );
}

function prorationDate(subscription: Subscription, { proration_date: at }: ChangeParams, now: number): number {
  const { start, end } = periodOf(subscription);
  if (at === undefined || (at >= start && at <= end)) return at ?? now;
  throw badRequest("proration_date must be within the subscription's current period.", 'proration_date');
}

function priceChange(
  before: Subscription,
  next: Subscription,
  discounts: Discount[],
  params: ChangeParams,
  now: number,
): ChangePlan {
  const { trial_end: trialEnd, proration_behavior: behavior } = params;
  const anchoring = params.billing_cycle_anchor?.type;
  const free = { subscription: next, lines: [], discounts, isInvoicedNow: false };
  if (before.status === 'paused') return free;
  if (anchoring === 'now' && params.proration_date !== undefined) {
    throw badRequest('proration_date cannot be given when the anchor is reset.', 'proration_date');
  }
  const at = prorationDate(before, params, now);
  const credits = (items?: SubscriptionItem[]): Bill['lines'] =>
    behavior === 'none' ? [] : creditsFor(before, at, items);
  const afresh = (subscription: Subscription): ChangePlan => {
    const bill = billPeriod(subscription, discounts);
    return { ...bill, lines: [...credits(), ...bill.lines], isInvoicedNow: true };
  };
  const every = recurrenceOf(next);
  const restarted = { ...withPeriod(next, { start: now, end: after(now, every) }), billing_cycle_anchor: now };

  if (typeof trialEnd === 'number') {
    const trial = withTrial(next, { start: now, end: checkTrialEnd(trialEnd, now) });
    return before.status === 'trialing' ? { ...free, subscription: trial } : afresh(trial);
  }
  if (before.status === 'trialing') {
    if (trialEnd === 'now') return afresh({ ...restarted, status: 'active', trial_end: now });
    if (anchoring === 'now')
      throw badRequest('The anchor cannot be reset during a trial. Set trial_end to "now".', 'billing_cycle_anchor');
    return free;
  }
  const isNewInterval = !isSameRecurrence(recurrenceOf(before), every);
  if (anchoring === 'now') return afresh(restarted);

  const placed = isNewInterval ? withPeriod(next, periodAround(next.billing_cycle_anchor, every, now)) : next;
  if (behavior === 'none') return { ...free, subscription: placed };
  const bill = billRemainder(placed, discounts, at, (item) => !isIn(before, item));
  const lines = [...credits(before.items.data.filter((item) => !isIn(next, item))), ...bill.lines];
  return { ...bill, lines, isInvoicedNow: behavior === 'always_invoice' && lines.length > 0 };
}

/** The subscription with the items and discounts that are asked for, in the same period. */
export async function withTerms(
  books: Books,
  before: Subscription,
  params: Pick<ChangeParams, 'items' | 'discounts'>,
  wasAgreed = false,
): Promise<Omit<Bill, 'lines'>> {
  const items = params.items ? await changedItems(books, before, params.items, wasAgreed) : before.items.data;
  const purchase = {
    customer: before.customer,
    currency: before.currency,
    subscription: before.id,
    amount: sum(items.map(listAmount)),
  };
  const discounts =
    params.discounts === undefined
      ? (await loadDiscounts(books, before.discounts)).filter((discount) => isInForce(discount, books.now))
      : await proposeDiscounts(books, params.discounts, purchase);
  return { subscription: { ...withItems(before, items), discounts: discounts.map(({ id }) => id) }, discounts };
}

export async function planChange(
  books: Books,
  before: Subscription,
  params: ChangeParams,
  wasAgreed = false,
): Promise<ChangePlan> {
  const { pause_collection: pause } = params;
  if (pause?.resumes_at && pause.resumes_at <= books.now)
    throw badRequest('resumes_at must be in the future.', 'pause_collection[resumes_at]');
  const { subscription, discounts } = await withTerms(
    books,
    await withSettings(books, before, params),
    params,
    wasAgreed,
  );
  const next = {
    ...subscription,
    ...given({ pause_collection: pause && { behavior: pause.behavior, resumes_at: pause.resumes_at ?? null } }),
    cancellation_details: { ...before.cancellation_details, ...given(params.cancellation_details ?? {}) },
  };
  const plan = priceChange(before, next, discounts, params, books.now);
  return { ...plan, subscription: withEnding(plan.subscription, params, books.now) };
}
