// Carries out a change to a subscription.
import { isDeepStrictEqual } from 'node:util';
import type { Books } from '../books.js';
import { failureOf, finalize, isCovered, methodOnFile, noMethodOnFile } from '../invoicing/collection.js';
import { saveInvoice, type Invoice } from '../invoicing/invoice.js';
import { loadDiscounts, redeem } from '../resources/discounts.js';
import { addPendingItem } from '../resources/invoice-items.js';
import { badRequest } from '../stripe-error.js';
import { nulls } from '../stripe-object.js';
import { collect, endDropped, invoiceBill } from './billing.js';
import { planChange, type ChangeParams, type ChangePlan } from './change-plan.js';
import { dropPending, statusAfter } from './standing.js';
import { hasEnded, PAYMENT_WINDOW_SECONDS, periodOf, saveSubscription, type Subscription } from './subscription.js';

const REBILLING = ['items', 'trial_end', 'billing_cycle_anchor'];
const WHEN_ENDED = ['metadata', 'cancellation_details'];
const WHEN_INCOMPLETE = ['metadata', 'default_payment_method', 'description'];
const WHEN_PENDING = [
  ...REBILLING,
  ...['payment_behavior', 'proration_behavior', 'proration_date'],
  ...['metadata', 'discounts', 'cancel_at_period_end'],
];

function checkParams(subscription: Subscription, params: ChangeParams): void {
  const allowOnly = (allowed: string[], when: string): void => {
    const name = Object.keys(params).find((one) => !allowed.includes(one));
    if (name) throw badRequest(`${name} cannot be set ${when}.`, name);
  };
  if (hasEnded(subscription)) allowOnly(WHEN_ENDED, `on a subscription that is ${subscription.status}`);
  if (subscription.status === 'incomplete') allowOnly(WHEN_INCOMPLETE, 'on a subscription that is incomplete');
  if (params.payment_behavior === 'pending_if_incomplete') allowOnly(WHEN_PENDING, 'with pending_if_incomplete');
  if (subscription.status === 'paused' && (params.trial_end ?? params.billing_cycle_anchor)) {
    throw badRequest('Resume the subscription before changing its billing cycle.');
  }
}

/** Leaves the subscription as it was, with the difference to `next` waiting for the invoice. */
export function withPending(
  books: Books,
  before: Subscription,
  next: Subscription,
  appliesOnAttempt = false,
): Subscription {
  const changed = Object.entries(next).filter(
    ([name, value]) => name !== 'unseen' && !isDeepStrictEqual(value, before[name]),
  );
  const fields: Partial<Subscription> = Object.fromEntries(changed);
  const expiresAt = Math.min(
    books.now + PAYMENT_WINDOW_SECONDS,
    before.status === 'paused' ? Infinity : periodOf(before).end,
  );
  return {
    ...before,
    latest_invoice: next.latest_invoice,
    pending_update: {
      expires_at: expiresAt,
      subscription_items: next.items.data,
      billing_cycle_anchor: fields.billing_cycle_anchor ?? null,
      cancel_at_period_end: fields.cancel_at_period_end ?? null,
      discounts: fields.discounts ?? null,
      metadata: fields.metadata ?? null,
      trial_end: fields.trial_end ?? null,
      ...nulls('discount trial_from_plan'),
    },
    unseen: { ...before.unseen, pending: { invoice: next.latest_invoice ?? '', expiresAt, fields, appliesOnAttempt } },
  };
}

function isOwed(invoice: Invoice): boolean {
  return !isCovered(invoice) && invoice.collection_method === 'charge_automatically';
}

/** Gives the subscription as the plan leaves it, not yet saved. */
export async function carryOut(
  books: Books,
  before: Subscription,
  plan: ChangePlan,
  behavior?: ChangeParams['payment_behavior'],
): Promise<Subscription> {
  await redeem(books, plan.discounts);
  const known = [...(await loadDiscounts(books, before.discounts)), ...plan.discounts];
  const discounts = [...new Map(known.map((discount) => [discount.id, discount])).values()];
  if (!plan.isInvoicedNow) {
    for (const line of plan.lines) await addPendingItem(books, before, line);
    await endDropped(books, discounts, plan.subscription);
    return plan.subscription;
  }
  const isLeftToCustomer = behavior === 'default_incomplete';
  const { subscription, draft } = await invoiceBill(books, plan, 'subscription_update', {
    auto_advance: !isLeftToCustomer,
  });
  // The invoice looks up the stored subscription's card, which this same change may replace.
  await books.save({ ...before, default_payment_method: subscription.default_payment_method });
  let invoice = await (isLeftToCustomer ? finalize(books, draft) : collect(books, draft));
  if (isOwed(invoice)) {
    if (behavior === 'error_if_incomplete') throw await failureOf(books, invoice);
    if (behavior === 'pending_if_incomplete') return withPending(books, before, subscription);
    if (isLeftToCustomer)
      invoice = await saveInvoice(books, { ...invoice, unseen: { ...invoice.unseen, failedAt: books.now } });
  }
  await endDropped(books, discounts, subscription);
  return { ...subscription, status: statusAfter(subscription.status, invoice) };
}

export async function changeSubscription(
  books: Books,
  found: Subscription,
  params: ChangeParams,
): Promise<Subscription> {
  checkParams(found, params);
  const before = REBILLING.some((name) => name in params) ? await dropPending(books, found) : found;
  const plan = await planChange(books, before, params);
  if (before.schedule && (plan.subscription.cancel_at !== before.cancel_at || params.cancel_at_period_end)) {
    throw badRequest(
      `The subscription is managed by the schedule ${before.schedule}, so its cancellation cannot be changed directly.`,
    );
  }
  const next = await carryOut(books, before, plan, params.payment_behavior);
  if (plan.isInvoicedNow && params.payment_behavior !== 'default_incomplete') {
    const invoice = await books.get<Invoice>('invoice', next.latest_invoice ?? '');
    if (isOwed(invoice) && !(await methodOnFile(books, next))) throw noMethodOnFile();
  }
  return saveSubscription(books, next, 'updated');
}
