import { z } from 'zod';
import { timestamp } from '../api/params.js';
import { after, periodAround } from '../billing/periods.js';
import type { Books } from '../books.js';
import { finalize, isCovered, methodOnFile, noMethodOnFile } from '../invoicing/collection.js';
import { loadDiscounts } from '../resources/discounts.js';
import { badRequest } from '../stripe-error.js';
import { billPeriod, billRemainder, collect, creditsFor, endDropped, invoiceBill } from './billing.js';
import { withTerms, type ChangePlan } from './change-plan.js';
import { carryOut, withPending } from './change.js';
import { anchorParam, prorationBehavior } from './settings.js';
import { dropPending } from './standing.js';
import { periodOf, recurrenceOf, saveSubscription, withPeriod, type Subscription } from './subscription.js';

export const pauseParams = z.object({
  type: z.literal('subscription').optional(),
  bill_for: z
    .strictObject({
      unused_time_from: z.strictObject({ type: z.enum(['none', 'now', 'item_current_period_start']) }),
      outstanding_usage_through: z.strictObject({ type: z.enum(['none', 'now']) }),
    })
    .partial()
    .optional(),
  invoicing_behavior: z.enum(['invoice', 'pending_invoice_item']).optional(),
});

export const resumeParams = z.object({
  billing_cycle_anchor: anchorParam,
  payment_behavior: z.enum(['resume_on_payment_attempt', 'resume_on_payment_success']).optional(),
  proration_behavior: prorationBehavior.optional(),
  proration_date: timestamp.optional(),
});

export function markPaused(
  books: Books,
  subscription: Subscription,
  type: 'pause_requested' | 'trial_end_without_payment_method',
): Promise<Subscription> {
  const details = { paused: { type: 'subscription', subscription: { type }, transitioned_at: books.now } };
  return saveSubscription(books, { ...subscription, status: 'paused', status_details: details }, 'paused', 'updated');
}

export async function pauseSubscription(
  books: Books,
  found: Subscription,
  params: z.output<typeof pauseParams>,
): Promise<Subscription> {
  if (found.schedule)
    throw badRequest(`The subscription is managed by the schedule ${found.schedule}, so it cannot be paused.`);
  if (found.status !== 'active' && found.status !== 'past_due')
    throw badRequest(`A subscription that is ${found.status} cannot be paused.`);
  if (found.collection_method === 'send_invoice')
    throw badRequest('Only a subscription that is charged automatically can be paused.');
  const before = await dropPending(books, found);
  const from = params.bill_for?.unused_time_from?.type ?? 'now';
  if (from === 'none') return markPaused(books, before, 'pause_requested');
  const period = periodOf(before);
  const lines = creditsFor(before, from === 'now' ? books.now : period.start);
  const isInvoicedNow = params.invoicing_behavior === 'invoice' && lines.length > 0;
  const plan = { ...(await withTerms(books, withPeriod(before, period), {})), lines, isInvoicedNow };
  return markPaused(books, await carryOut(books, before, plan), 'pause_requested');
}

async function planResumption(
  books: Books,
  paused: Subscription,
  params: z.output<typeof resumeParams>,
): Promise<ChangePlan> {
  const { now } = books;
  const { subscription, discounts } = await withTerms(books, { ...paused, status: 'active' }, {});
  const every = recurrenceOf(subscription);
  if (params.billing_cycle_anchor?.type !== 'unchanged') {
    const restarted = {
      ...withPeriod(subscription, { start: now, end: after(now, every) }),
      billing_cycle_anchor: now,
    };
    return { ...billPeriod(restarted, discounts), isInvoicedNow: true };
  }
  const isInPeriod = now < periodOf(subscription).end;
  const placed = isInPeriod
    ? subscription
    : withPeriod(subscription, periodAround(subscription.billing_cycle_anchor, every, now));
  const isProrated = params.proration_behavior !== 'none';
  const bill = billRemainder(
    placed,
    discounts,
    params.proration_date ?? now,
    (item) => isProrated && item.unseen.billed === 0,
  );
  return { ...bill, isInvoicedNow: params.proration_behavior === 'always_invoice' && bill.lines.length > 0 };
}

export async function resumeSubscription(
  books: Books,
  found: Subscription,
  params: z.output<typeof resumeParams>,
): Promise<Subscription> {
  if (found.status !== 'paused')
    throw badRequest(`Only a paused subscription can be resumed. This one is ${found.status}.`);
  const paused = await dropPending(books, found);
  const plan = await planResumption(books, paused, params);
  if (!plan.isInvoicedNow) return saveSubscription(books, await carryOut(books, paused, plan), 'resumed', 'updated');

  const isCharging = params.payment_behavior === 'resume_on_payment_success';
  const { subscription, draft } = await invoiceBill(books, plan, 'subscription_cycle', { auto_advance: isCharging });
  if (isCharging && draft.amount_due > 0 && !(await methodOnFile(books, paused))) throw noMethodOnFile();
  const invoice = await (isCharging ? collect(books, draft) : finalize(books, draft));
  if (!isCovered(invoice))
    return saveSubscription(books, withPending(books, paused, subscription, !isCharging), 'updated');
  await endDropped(books, await loadDiscounts(books, paused.discounts), subscription);
  return saveSubscription(books, subscription, 'resumed', 'updated');
}
