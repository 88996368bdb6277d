// What the fate of its invoices does to a subscription.
import type { Books } from '../books.js';
import { isCovered, voidInvoice } from '../invoicing/collection.js';
import { isOutOfRetries, subscriptionOf, type Invoice } from '../invoicing/invoice.js';
import { loadDiscounts } from '../resources/discounts.js';
import { assignItems } from '../resources/invoice-items.js';
import { endDropped } from './billing.js';
import { hasEnded, saveSubscription, withoutPending, type PendingChange, type Subscription } from './subscription.js';

/** The status of a running subscription, by its latest invoice that counts. */
export function statusAfter(before: Subscription['status'], invoice: Invoice): Subscription['status'] {
  if (before !== 'active' && before !== 'past_due' && before !== 'unpaid') return before;
  if (invoice.status === 'draft' || invoice.status === 'void') return before;
  if (invoice.status !== 'open') return 'active';
  if (invoice.unseen.failedAt === undefined) return before;
  return before === 'unpaid' || isOutOfRetries(invoice) ? 'unpaid' : 'past_due';
}

export async function expireIncomplete(books: Books, subscription: Subscription): Promise<Subscription> {
  const invoice = await books.get<Invoice>('invoice', subscription.latest_invoice ?? '');
  if (invoice.status === 'open') await voidInvoice(books, invoice);
  return saveSubscription(books, { ...subscription, status: 'incomplete_expired', ended_at: books.now }, 'updated');
}

/** Voids the invoice of a change that still waits for it. */
export async function dropPending(books: Books, subscription: Subscription): Promise<Subscription> {
  const { pending } = subscription.unseen;
  if (!pending) return subscription;
  const invoice = await books.get<Invoice>('invoice', pending.invoice);
  if (invoice.status !== 'void') await voidInvoice(books, invoice);
  await assignItems(books, invoice.unseen.lines, null);
  return saveSubscription(books, withoutPending(subscription), 'pending_update_expired', 'updated');
}

async function followPending(
  books: Books,
  before: Subscription,
  pending: PendingChange,
  invoice: Invoice,
): Promise<void> {
  if (invoice.status === 'void') {
    await dropPending(books, before);
    return;
  }
  if (!isCovered(invoice) && !pending.appliesOnAttempt) return;
  const applied = withoutPending({ ...before, ...pending.fields });
  await endDropped(books, await loadDiscounts(books, before.discounts), applied);
  const happenings = ['pending_update_applied', 'updated', ...(before.status === 'paused' ? ['resumed'] : [])];
  await saveSubscription(books, { ...applied, status: statusAfter(applied.status, invoice) }, ...happenings);
}

async function followFirst(books: Books, subscription: Subscription, invoice: Invoice): Promise<void> {
  const { expiresAt } = subscription.unseen;
  if (invoice.status === 'paid' || invoice.status === 'uncollectible') {
    await saveSubscription(books, { ...subscription, status: 'active' }, 'updated');
  } else if (invoice.unseen.clearsAt) {
    await saveSubscription(books, { ...subscription, unseen: { ...subscription.unseen, expiresAt: undefined } });
  } else if (invoice.status === 'void' || expiresAt === undefined) {
    await expireIncomplete(books, subscription);
  }
}

async function followLatest(books: Books, subscription: Subscription): Promise<void> {
  const having = {
    'parent.subscription_details.subscription': subscription.id,
    status: ['open', 'paid', 'uncollectible'],
    billing_reason: ['subscription_create', 'subscription_cycle', 'subscription_update'],
  };
  const newest = (await books.select('invoice', { customer: subscription.customer, having }, 2)) as Invoice[];
  const latest = newest.find(({ id }) => id !== subscription.unseen.pending?.invoice);
  const status = latest ? statusAfter(subscription.status, latest) : subscription.status;
  if (status !== subscription.status) await saveSubscription(books, { ...subscription, status }, 'updated');
}

/** Call it after an invoice has changed outside a subscription's own work. Gives the invoice back. */
export async function followInvoice(books: Books, invoice: Invoice): Promise<Invoice> {
  const id = subscriptionOf(invoice);
  if (!id || invoice.billing_reason === 'manual') return invoice;
  const subscription = await books.get<Subscription>('subscription', id);
  const { pending } = subscription.unseen;
  if (pending?.invoice === invoice.id) await followPending(books, subscription, pending, invoice);
  else if (subscription.status === 'incomplete') await followFirst(books, subscription, invoice);
  else if (!hasEnded(subscription)) await followLatest(books, subscription);
  return invoice;
}
