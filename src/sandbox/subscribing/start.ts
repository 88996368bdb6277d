import { z } from 'zod';
import { integerFrom, list, text } from '../api/params.js';
import { after, DAY_SECONDS } from '../billing/periods.js';
import { sum } from '../billing/proration.js';
import type { Books } from '../books.js';
import {
  attemptPayment,
  failureOf,
  finalize,
  isCovered,
  methodOnFile,
  noMethodOnFile,
} from '../invoicing/collection.js';
import { COLLECTION_METHODS } from '../invoicing/invoice.js';
import type { Line } from '../invoicing/lines.js';
import { proposeDiscounts, redeem } from '../resources/discounts.js';
import { badRequest } from '../stripe-error.js';
import { listOf, newId, nulls } from '../stripe-object.js';
import { billPeriod, endDropped, invoiceBill } from './billing.js';
import { changedItems, itemParam, listAmount } from './items.js';
import { checkTrialEnd, LONGEST_TRIAL_DAYS, sharedParams, withEnding, withSettings } from './settings.js';
import {
  PAYMENT_WINDOW_SECONDS,
  recurrenceOf,
  saveSubscription,
  withPeriod,
  withTrial,
  type Subscription,
  type SubscriptionItem,
} from './subscription.js';

export const startParams = sharedParams.extend({
  customer: text(255),
  items: list(itemParam),
  trial_period_days: integerFrom(0, LONGEST_TRIAL_DAYS).optional(),
  collection_method: z.enum(COLLECTION_METHODS).optional(),
  days_until_due: integerFrom(0, 730).optional(),
  billing_mode: z.strictObject({ type: z.literal('flexible', 'the sandbox has only the mode "flexible"') }).optional(),
});
export type StartParams = z.output<typeof startParams>;

function blankSubscription(books: Books, id: string, params: StartParams, items: SubscriptionItem[]): Subscription {
  const { now } = books;
  return {
    id,
    object: 'subscription',
    created: now,
    start_date: now,
    billing_cycle_anchor: now,
    livemode: false,
    customer: params.customer,
    currency: items[0]?.price.currency ?? '',
    status: 'incomplete',
    items: listOf(`/v1/subscription_items?subscription=${id}`, items),
    collection_method: params.collection_method ?? 'charge_automatically',
    days_until_due: params.days_until_due ?? null,
    automatic_tax: { enabled: false, ...nulls('disabled_reason liability') },
    billing_mode: { type: 'flexible', flexible: { proration_discounts: 'included' } },
    billing_schedules: [],
    default_tax_rates: [],
    discounts: [],
    metadata: {},
    cancel_at: null,
    cancel_at_period_end: false,
    canceled_at: null,
    trial_start: null,
    trial_end: null,
    default_payment_method: null,
    latest_invoice: null,
    schedule: null,
    pause_collection: null,
    cancellation_details: { comment: null, feedback: null, feedback_option: null, reason: null },
    trial_settings: { end_behavior: { missing_payment_method: 'create_invoice', billing_cycle_anchor: null } },
    invoice_settings: { issuer: { type: 'self' }, ...nulls('account_tax_ids custom_fields description footer') },
    ...nulls(`application application_fee_percent billing_cycle_anchor_config billing_thresholds customer_account
      default_source description ended_at managed_payments next_pending_invoice_item_invoice on_behalf_of
      payment_settings pending_invoice_item_interval pending_setup_intent pending_update test_clock transfer_data`),
    unseen: {},
  };
}

function withFirstPeriod(blank: Subscription, params: StartParams, now: number): Subscription {
  const { trial_end: given, trial_period_days: days } = params;
  if (given && days) throw badRequest('Give only one of trial_end and trial_period_days.', 'trial_end');
  const trialEnd = days ? now + days * DAY_SECONDS : given;
  if (typeof trialEnd === 'number') return withTrial(blank, { start: now, end: checkTrialEnd(trialEnd, now) });
  return withPeriod(blank, { start: now, end: after(now, recurrenceOf(blank)) });
}

/** `checkout` says that the customer is there, and has agreed to the prices and to these one-time lines. */
export async function startSubscription(
  books: Books,
  params: StartParams,
  checkout?: { lines: Line[] },
): Promise<Subscription> {
  const { id: customer } = await books.get('customer', params.customer, 'customer');
  const isSent = params.collection_method === 'send_invoice';
  if (isSent !== (params.days_until_due !== undefined)) {
    throw badRequest(
      'days_until_due goes with the collection method "send_invoice", and only with it.',
      'days_until_due',
    );
  }
  if (params.payment_behavior === 'pending_if_incomplete')
    throw badRequest('pending_if_incomplete is only for updates.', 'payment_behavior');
  const id = newId('sub');
  const items = await changedItems(books, { id }, params.items, checkout !== undefined);
  const blank = await withSettings(books, blankSubscription(books, id, params, items), params);
  const planned = withEnding(withFirstPeriod(blank, params, books.now), params, books.now);
  const amount = sum([...items.map(listAmount), ...(checkout?.lines ?? []).map((line) => line.amount)]);
  const discounts = await proposeDiscounts(books, params.discounts, {
    customer,
    currency: planned.currency,
    amount,
    subscription: id,
  });
  await redeem(books, discounts);

  const bill = billPeriod(planned, discounts);
  const lines = [...bill.lines, ...(checkout?.lines ?? [])];
  const { subscription, draft } = await invoiceBill(books, { ...bill, lines }, 'subscription_create');
  await endDropped(books, discounts, subscription);
  let invoice = await finalize(books, draft);
  if (invoice.status === 'open' && !isSent && params.payment_behavior !== 'default_incomplete') {
    const method = await methodOnFile(books, subscription);
    if (!method) throw noMethodOnFile();
    invoice = await attemptPayment(books, invoice, { method, isAuthenticated: checkout !== undefined });
    if (params.payment_behavior === 'error_if_incomplete' && !isCovered(invoice)) throw await failureOf(books, invoice);
  }
  const running = subscription.status === 'trialing' ? 'trialing' : 'active';
  const status = invoice.status === 'paid' || isSent ? running : 'incomplete';
  // A bank debit takes longer than the window, and its result decides instead.
  const expiresAt = invoice.unseen.clearsAt ? undefined : books.now + PAYMENT_WINDOW_SECONDS;
  return saveSubscription(books, { ...subscription, status, unseen: { expiresAt } }, 'created');
}
