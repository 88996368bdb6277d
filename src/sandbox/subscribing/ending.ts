import { z } from 'zod';
import { boolean, given } from '../api/params.js';
import type { Books } from '../books.js';
import { saveInvoice, type Invoice } from '../invoicing/invoice.js';
import { addPendingItem, deleteItems, pendingLines } from '../resources/invoice-items.js';
import { collect, creditsFor, invoiceBill } from './billing.js';
import { closeSchedule } from './schedule.js';
import { cancellationDetails } from './settings.js';
import { dropPending, expireIncomplete } from './standing.js';
import { saveSubscription, withCancellation, type Subscription } from './subscription.js';

export const cancelParams = z.object({
  invoice_now: boolean.optional(),
  prorate: boolean.optional(),
  cancellation_details: cancellationDetails,
});

async function stopCollection(books: Books, { id, customer }: Subscription): Promise<void> {
  const having = { 'parent.subscription_details.subscription': id, auto_advance: true };
  for (const invoice of await books.all<Invoice>('invoice', { customer, having })) {
    await saveInvoice(books, { ...invoice, auto_advance: false }, 'invoice.updated');
  }
}

/** With `isInvoicing`, the items that waited for its next invoice get a last one. */
export async function endSubscription(
  books: Books,
  running: Subscription,
  at: number,
  isInvoicing: boolean,
): Promise<Subscription> {
  let subscription = await dropPending(books, running);
  await stopCollection(books, subscription);
  if (isInvoicing && (await pendingLines(books, subscription)).some((line) => line.subscription === subscription.id)) {
    const last = await invoiceBill(books, { subscription, lines: [], discounts: [] }, 'subscription_update');
    await collect(books, last.draft);
    subscription = { ...subscription, latest_invoice: last.draft.id };
  }
  await closeSchedule(books, subscription, subscription.cancel_at === at ? 'completed' : 'canceled');
  return saveSubscription(books, { ...subscription, status: 'canceled', ended_at: at }, 'deleted');
}

export async function cancelSubscription(
  books: Books,
  subscription: Subscription,
  params: z.output<typeof cancelParams> = {},
): Promise<Subscription> {
  if (subscription.status === 'incomplete' && subscription.unseen.expiresAt)
    return expireIncomplete(books, subscription);
  if (params.prorate) {
    for (const line of creditsFor(subscription, books.now)) await addPendingItem(books, subscription, line);
  } else if (!params.invoice_now) {
    const pending = await pendingLines(books, subscription);
    await deleteItems(
      books,
      pending.filter((line) => line.isProration && line.subscription === subscription.id),
    );
  }
  const marked = withCancellation(subscription, books.now, books.now);
  const details = { ...marked.cancellation_details, ...given(params.cancellation_details ?? {}) };
  return endSubscription(
    books,
    { ...marked, cancel_at: null, cancellation_details: details },
    books.now,
    params.invoice_now ?? false,
  );
}
