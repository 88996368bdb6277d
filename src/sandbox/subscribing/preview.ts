import { z } from 'zod';
import { enabling, text } from '../api/params.js';
import type { Books } from '../books.js';
import type { Invoice } from '../invoicing/invoice.js';
import { discountsParam } from '../resources/discounts.js';
import { badRequest, StripeError } from '../stripe-error.js';
import { draftFor, type Bill } from './billing.js';
import { changeParams, planChange } from './change-plan.js';
import type { Schedule } from './schedule.js';
import { hasEnded, periodOf } from './subscription.js';
import { billRenewal, currentSubscription, termsAtRenewal } from './timeline.js';

const details = changeParams.pick({
  items: true,
  proration_behavior: true,
  proration_date: true,
  trial_end: true,
  billing_cycle_anchor: true,
  cancel_at: true,
  cancel_at_period_end: true,
});

export const previewParams = z.object({
  customer: text(255).optional(),
  subscription: text(255),
  subscription_details: z.strictObject(details.shape).optional(),
  automatic_tax: enabling.optional(),
  discounts: discountsParam,
});

function nothingUpcoming(): StripeError {
  const message = 'This subscription has no upcoming invoice.';
  return new StripeError(404, { type: 'invalid_request_error', code: 'invoice_upcoming_none', message });
}

async function nextRenewal(books: Books, plan: Bill): Promise<Bill> {
  const { subscription } = plan;
  const { end } = periodOf(subscription);
  if (subscription.status === 'paused' || (subscription.cancel_at ?? Infinity) <= end) {
    if (plan.lines.length === 0) throw nothingUpcoming();
    return plan;
  }
  const schedule = subscription.schedule
    ? await books.get<Schedule>('subscription_schedule', subscription.schedule)
    : undefined;
  const phase = schedule?.phases.find(({ start_date }) => start_date === end);
  const terms = phase ? await termsAtRenewal(books, subscription, phase) : plan;
  const renewal = billRenewal(terms.subscription, terms.discounts);
  return { ...renewal, lines: [...plan.lines, ...renewal.lines] };
}

/** The invoice that the change would make at once, or else the next renewal's. */
export async function preview(books: Books, params: z.output<typeof previewParams>): Promise<Invoice> {
  const subscription = await currentSubscription(books, params.subscription, 'subscription');
  if (params.customer && params.customer !== subscription.customer)
    throw badRequest("This is another customer's subscription.", 'subscription');
  if (hasEnded(subscription)) throw nothingUpcoming();
  const { subscription_details: change, discounts, automatic_tax } = params;
  const plan = await planChange(books, subscription, { ...change, discounts, automatic_tax });
  const draft = plan.isInvoicedNow
    ? await draftFor(books, plan, 'subscription_update')
    : await draftFor(books, await nextRenewal(books, plan), 'upcoming');
  return { ...draft, id: `upcoming_${draft.id}`, billing_reason: 'upcoming' };
}
