// Turns a subscription's periods and changes into lines, and those into its invoices.
import { DAY_SECONDS } from '../billing/periods.js';
import { reduced, remainingShare } from '../billing/proration.js';
import type { Books } from '../books.js';
import { attemptPayment, finalize } from '../invoicing/collection.js';
import { automaticTax, blankInvoice, saveInvoice, withLines, type Invoice } from '../invoicing/invoice.js';
import { isDiscountable, type Line } from '../invoicing/lines.js';
import type { Customer } from '../objects/customer.js';
import { couponsOf, endDiscount, type Discount } from '../resources/discounts.js';
import { assignItems, pendingLines } from '../resources/invoice-items.js';
import { listAmount } from './items.js';
import { periodOf, withItems, type Subscription, type SubscriptionItem } from './subscription.js';

/** A subscription as it is to be, and what that costs. Nothing of it is stored yet. */
export interface Bill {
  subscription: Subscription;
  lines: Line[];
  discounts: Discount[];
}

function lineFor(subscription: Subscription, item: SubscriptionItem, description: string, amount: number): Line {
  const { price, quantity } = item;
  const source = { subscription: subscription.id, subscriptionItem: item.id, metadata: subscription.metadata };
  return { description, amount, price, quantity, period: periodOf(subscription), ...source };
}

function nameOf({ quantity, unseen }: SubscriptionItem): string {
  return `${quantity} × ${unseen.name}`;
}

function proration(
  subscription: Subscription,
  item: SubscriptionItem,
  at: number,
  kind: 'Unused' | 'Remaining',
): Line[] {
  const period = periodOf(subscription);
  const amount = remainingShare(item.unseen.billed, period, at);
  if (amount === 0) return [];
  const description = `${kind} time on ${nameOf(item)} after ${new Date(at * 1000).toUTCString().slice(5, 16)}`;
  const line = lineFor(subscription, item, description, kind === 'Unused' ? -amount : amount);
  return [{ ...line, period: { start: at, end: period.end }, isProration: true }];
}

export function creditsFor(subscription: Subscription, at: number, items = subscription.items.data): Line[] {
  return items.flatMap((item) => proration(subscription, item, at, 'Unused'));
}

function markBilled(
  subscription: Subscription,
  discounts: Discount[],
  isBilled: (item: SubscriptionItem) => boolean,
): Subscription {
  const { net } = reduced(subscription.items.data.map(listAmount), couponsOf(discounts));
  const items = subscription.items.data.map((item, index) =>
    isBilled(item) ? { ...item, unseen: { ...item.unseen, billed: net[index] ?? 0 } } : item,
  );
  return withItems(subscription, items);
}

/** Bills the current period in full. */
export function billPeriod(subscription: Subscription, discounts: Discount[]): Bill {
  const isTrial = subscription.status === 'trialing';
  const lines = subscription.items.data.map((item) =>
    isTrial
      ? lineFor(subscription, item, `Free trial for ${nameOf(item)}`, 0)
      : lineFor(subscription, item, nameOf(item), listAmount(item)),
  );
  return { subscription: markBilled(subscription, discounts, () => !isTrial), lines, discounts };
}

/** Bills some items from `at` to the period's end. A proration has its discounts inside its amount. */
export function billRemainder(
  before: Subscription,
  discounts: Discount[],
  at: number,
  isBilled: (item: SubscriptionItem) => boolean,
): Bill {
  const subscription = markBilled(before, discounts, isBilled);
  const lines = subscription.items.data
    .filter(isBilled)
    .flatMap((item) => proration(subscription, item, at, 'Remaining'));
  return { subscription, lines, discounts };
}

export function parentFor({ id, metadata }: Subscription): Invoice['parent'] {
  return { type: 'subscription_details', quote_details: null, subscription_details: { subscription: id, metadata } };
}

/** The draft for a bill, with the pending items that it takes in. It is not stored. */
export async function draftFor(
  books: Books,
  { subscription, lines, discounts }: Bill,
  reason: Invoice['billing_reason'],
): Promise<Invoice> {
  const customer = await books.getEvenIfDeleted<Customer>('customer', subscription.customer);
  const pending = (await pendingLines(books, subscription)).filter((line) =>
    line.subscription ? line.subscription === subscription.id : reason !== 'subscription_update',
  );
  const { collection_method, days_until_due: days } = subscription;
  const draft: Invoice = {
    ...blankInvoice(books, customer, subscription.currency),
    billing_reason: reason,
    parent: parentFor(subscription),
    collection_method,
    due_date: days === null ? null : books.now + days * DAY_SECONDS,
    auto_advance: true,
    automatic_tax: automaticTax(subscription.automatic_tax.enabled),
  };
  return withLines(draft, [...pending, ...lines], discounts);
}

/** Stores the draft. Gives it, and the subscription without the discounts that it has used up. */
export async function invoiceBill(
  books: Books,
  bill: Bill,
  reason: Invoice['billing_reason'],
  fields: Partial<Invoice> = {},
): Promise<{ subscription: Subscription; draft: Invoice }> {
  const draft = await saveInvoice(books, { ...(await draftFor(books, bill, reason)), ...fields }, 'invoice.created');
  await assignItems(books, draft.unseen.lines, draft.id);
  const isDiscounted = draft.unseen.lines.some((line) => line.amount > 0 && isDiscountable(line));
  const kept = bill.discounts.filter(({ unseen }) => !isDiscounted || unseen.coupon.duration !== 'once');
  return {
    subscription: { ...bill.subscription, discounts: kept.map(({ id }) => id), latest_invoice: draft.id },
    draft,
  };
}

/** Ends the discounts that a subscription no longer has. */
export async function endDropped(books: Books, discounts: Discount[], subscription: Subscription): Promise<void> {
  for (const discount of discounts)
    if (!subscription.discounts.includes(discount.id)) await endDiscount(books, discount);
}

/** Finalizes a draft, and charges the method on file unless the invoice is one to send. */
export async function collect(books: Books, draft: Invoice): Promise<Invoice> {
  const open = await finalize(books, draft);
  return open.status === 'open' && open.collection_method === 'charge_automatically'
    ? attemptPayment(books, open)
    : open;
}
