// Takes an invoice from draft to paid, void or uncollectible. What that means for a subscription is in `standing.ts`.
import type { Books } from '../books.js';
import type { Customer } from '../objects/customer.js';
import { closePayment, intentOf, openPayment } from '../resources/invoice-payments.js';
import {
  askForAuthentication,
  cancel,
  conclude,
  confirm,
  createPaymentIntent,
  type PaymentIntent,
} from '../resources/payment-intents.js';
import type { PaymentMethod } from '../resources/payment-methods.js';
import { badRequest, cardError, type StripeError } from '../stripe-error.js';
import type { Metadata } from '../stripe-object.js';
import type { Subscription } from '../subscribing/subscription.js';
import { BANK_DEBIT_SECONDS } from '../test-cards.js';
import {
  balanceIn,
  blankInvoice,
  isOutOfRetries,
  saveInvoice,
  subscriptionOf,
  withLines,
  type Invoice,
} from './invoice.js';
import type { Line } from './lines.js';
import type { Discount } from '../resources/discounts.js';

export interface InvoiceNotes {
  description: string | null;
  metadata: Metadata;
}

/** Gives the invoice the customer's next number, and moves the customer's balance. */
async function issue(books: Books, draft: Invoice, customer: Customer, balanceChange: number): Promise<Invoice> {
  const { invoice_prefix: prefix, next_invoice_sequence: sequence } = customer;
  const currency = customer.currency ?? draft.currency;
  const balance = customer.balance + (currency === draft.currency ? balanceChange : 0);
  await books.save({ ...customer, currency, balance, next_invoice_sequence: sequence + 1 });
  return {
    ...draft,
    status: 'open',
    status_transitions: { ...draft.status_transitions, finalized_at: books.now },
    effective_at: books.now,
    number: `${prefix}-${String(sequence).padStart(4, '0')}`,
    ending_balance: draft.starting_balance + balanceChange,
    hosted_invoice_url: `${books.publicUrl}/sandbox/invoices/${draft.id}`,
  };
}

/** An invoice with nothing due is paid at once. */
export async function finalize(books: Books, draft: Invoice): Promise<Invoice> {
  const customer = await books.getEvenIfDeleted<Customer>('customer', draft.customer);
  const summed = withLines({ ...draft, starting_balance: balanceIn(customer, draft.currency) }, draft.unseen.lines);
  const open = await issue(books, summed, customer, summed.total - summed.amount_due);
  if (open.amount_due === 0) {
    await books.announce('invoice.finalized', open);
    return markPaid(books, open);
  }
  const intent = await createPaymentIntent(books, {
    amount: open.amount_due,
    currency: open.currency,
    customer: open.customer,
    description: `Payment for invoice ${open.number}`,
    metadata: {},
    setup_future_usage: null,
  });
  return saveInvoice(books, await openPayment(books, open, intent), 'invoice.finalized');
}

/** The invoice that Checkout issues for a payment that has already been made. */
export async function issuePaidInvoice(
  books: Books,
  payment: PaymentIntent,
  order: { lines: Line[]; discounts: Discount[] },
  { description, metadata }: InvoiceNotes,
): Promise<Invoice> {
  const customer = await books.getEvenIfDeleted<Customer>('customer', payment.customer ?? '');
  const blank = { ...blankInvoice(books, customer, payment.currency), description, metadata, starting_balance: 0 };
  const open = await issue(books, withLines(blank, order.lines, order.discounts), customer, 0);
  return markPaid(books, await openPayment(books, open, payment), 'invoice.created', 'invoice.finalized');
}

async function markPaid(books: Books, open: Invoice, ...earlierEvents: string[]): Promise<Invoice> {
  const paid = closed(await closePayment(books, open, 'paid'), 'paid', { paid_at: books.now });
  const amounts = { attempted: true, amount_paid: open.amount_due, amount_remaining: 0 };
  return saveInvoice(books, { ...paid, ...amounts }, ...earlierEvents, 'invoice.paid', 'invoice.payment_succeeded');
}

function closed(invoice: Invoice, status: Invoice['status'], at: Partial<Invoice['status_transitions']>): Invoice {
  return { ...invoice, status, auto_advance: false, status_transitions: { ...invoice.status_transitions, ...at } };
}

/** The invoice's own method, or else its subscription's, or else its customer's default. */
export async function methodOnFile(
  books: Books,
  payer: { customer: string; default_payment_method: string | null },
  subscriptionId?: string,
): Promise<PaymentMethod | undefined> {
  const subscription = subscriptionId ? await books.get<Subscription>('subscription', subscriptionId) : undefined;
  const { invoice_settings: settings } = await books.getEvenIfDeleted<Customer>('customer', payer.customer);
  for (const id of [
    payer.default_payment_method,
    subscription?.default_payment_method,
    settings.default_payment_method,
  ]) {
    const method = id ? await books.get<PaymentMethod>('payment_method', id) : undefined;
    if (method?.customer === payer.customer) return method;
  }
  return undefined;
}

export function noMethodOnFile(): StripeError {
  return badRequest(
    'This customer has no attached payment source or default payment method.',
    undefined,
    'resource_missing',
  );
}

interface Attempt {
  /** By default, the one on file. */
  method?: PaymentMethod;
  /** The customer is there, and has passed the bank's check. */
  isAuthenticated?: boolean;
  isRetry?: boolean;
}

export async function attemptPayment(books: Books, open: Invoice, attempt: Attempt = {}): Promise<Invoice> {
  const method = attempt.method ?? (await methodOnFile(books, open, subscriptionOf(open)));
  const intent = await intentOf(books, open);
  // After the first attempt, Stripe counts only its own retries.
  const count = attempt.isRetry ? open.attempt_count + 1 : Math.max(open.attempt_count, 1);
  const attempted = { ...open, attempted: true, attempt_count: count };
  if (!method) return markFailed(books, attempted);
  if (method.unseen.card.needsAuthentication && !attempt.isAuthenticated) {
    await askForAuthentication(books, intent, method);
    return markFailed(books, { ...open, attempted: true }, 'invoice.payment_action_required');
  }
  return recordOutcome(books, attempted, await confirm(books, intent, method));
}

export async function clearDebit(books: Books, invoice: Invoice): Promise<Invoice> {
  const payment = await conclude(books, await intentOf(books, invoice));
  return recordOutcome(books, { ...invoice, unseen: { ...invoice.unseen, clearsAt: undefined } }, payment);
}

function recordOutcome(books: Books, invoice: Invoice, { status }: PaymentIntent): Promise<Invoice> {
  if (status === 'succeeded') return markPaid(books, invoice);
  if (status !== 'processing') return markFailed(books, invoice);
  const unseen = { ...invoice.unseen, clearsAt: books.now + BANK_DEBIT_SECONDS };
  return saveInvoice(books, { ...invoice, unseen }, 'invoice.updated');
}

function markFailed(books: Books, invoice: Invoice, ...laterEvents: string[]): Promise<Invoice> {
  const unseen = { ...invoice.unseen, failedAt: invoice.unseen.failedAt ?? books.now, lastFailedAt: books.now };
  const failed = { ...invoice, unseen };
  const autoAdvance = failed.auto_advance && !isOutOfRetries(failed);
  return saveInvoice(books, { ...failed, auto_advance: autoAdvance }, 'invoice.payment_failed', ...laterEvents);
}

/** Nothing is owed, or the money is on its way. */
export function isCovered(invoice: Invoice): boolean {
  return invoice.status === 'paid' || invoice.unseen.clearsAt !== undefined;
}

/** Why the latest attempt failed. */
export async function failureOf(books: Books, invoice: Invoice): Promise<StripeError> {
  const { status, last_payment_error: error } = await intentOf(books, invoice);
  if (!error) return noMethodOnFile();
  return cardError(status === 'requires_action' ? { ...error, code: 'invoice_payment_intent_requires_action' } : error);
}

export async function voidInvoice(books: Books, invoice: Invoice): Promise<Invoice> {
  await cancel(books, await intentOf(books, invoice));
  const balanceUsed = invoice.starting_balance - (invoice.ending_balance ?? 0);
  if (balanceUsed !== 0) {
    const customer = await books.getEvenIfDeleted<Customer>('customer', invoice.customer);
    await books.save({ ...customer, balance: customer.balance + balanceUsed });
  }
  const voided = closed(await closePayment(books, invoice, 'canceled'), 'void', { voided_at: books.now });
  return saveInvoice(books, voided, 'invoice.voided');
}

export function markUncollectible(books: Books, invoice: Invoice): Promise<Invoice> {
  const marked = closed(invoice, 'uncollectible', { marked_uncollectible_at: books.now });
  return saveInvoice(books, marked, 'invoice.marked_uncollectible');
}
