// What becomes of a Checkout Session once it is open: it is paid, or it expires.
import type { Books } from '../books.js';
import type { Metadata, StripeObject, Unseen } from '../stripe-object.js';
import { AUTHENTICATION_FAILED, type Decline, type TestCard } from '../test-cards.js';
import { issuePaidInvoice, type InvoiceNotes, type Line } from './invoices.js';
import { cancel, conclude, confirm, createPaymentIntent, fail, type PaymentIntent } from './payment-intents.js';
import { createPaymentMethod } from './payment-methods.js';

const BANK_DEBIT_SECONDS = 3 * 24 * 60 * 60;

export interface CheckoutSession extends StripeObject {
  object: 'checkout.session';
  customer: string;
  status: 'open' | 'complete' | 'expired';
  payment_status: 'unpaid' | 'paid';
  amount_total: number;
  currency: string;
  expires_at: number;
  success_url: string;
  cancel_url: string | null;
  payment_intent: string | null;
  invoice_creation: { enabled: boolean; invoice_data: InvoiceNotes };
  unseen: Unseen & {
    lines: Line[];
    payment: { description: string | null; metadata: Metadata; setup_future_usage: string | null };
  };
}

/** Pays an open session. After a decline it stays open, for another card. */
export async function paySession(
  books: Books,
  open: CheckoutSession,
  card: TestCard,
  isAuthenticated: boolean,
): Promise<Decline | null> {
  const { amount_total: amount, currency, customer } = open;
  const intent =
    (await intentOf(books, open)) ??
    (await createPaymentIntent(books, { amount, currency, customer, ...open.unseen.payment }));
  const payment =
    card.needsAuthentication && !isAuthenticated
      ? await fail(books, intent, AUTHENTICATION_FAILED)
      : await confirm(books, intent, await createPaymentMethod(books, card));

  const session = { ...open, payment_intent: payment.id };
  if (payment.last_payment_error) {
    await books.save(session);
  } else if (payment.status === 'processing') {
    await books.save(closed(session, 'complete', books.now + BANK_DEBIT_SECONDS), 'checkout.session.completed');
  } else {
    await books.save(await paid(books, session, payment), 'checkout.session.completed');
  }
  return payment.last_payment_error;
}

export async function clearBankDebit(books: Books, session: CheckoutSession): Promise<void> {
  const payment = await conclude(books, await books.get('payment_intent', session.payment_intent ?? ''));
  if (payment.status === 'succeeded') {
    await books.save(await paid(books, session, payment), 'checkout.session.async_payment_succeeded');
  } else {
    await books.save(closed(session, 'complete'), 'checkout.session.async_payment_failed');
  }
}

export async function expireSession(books: Books, session: CheckoutSession): Promise<CheckoutSession> {
  const intent = await intentOf(books, session);
  if (intent) await cancel(books, intent);
  return books.save(closed(session, 'expired'), 'checkout.session.expired');
}

async function intentOf(books: Books, session: CheckoutSession): Promise<PaymentIntent | null> {
  return session.payment_intent ? books.get<PaymentIntent>('payment_intent', session.payment_intent) : null;
}

async function paid(books: Books, session: CheckoutSession, payment: PaymentIntent): Promise<CheckoutSession> {
  const { enabled, invoice_data: notes } = session.invoice_creation;
  const invoice = enabled ? await issuePaidInvoice(books, payment, session.unseen.lines, notes) : null;
  return { ...closed(session, 'complete'), payment_status: 'paid', invoice: invoice?.id ?? null };
}

function closed(session: CheckoutSession, status: 'complete' | 'expired', dueAt?: number): CheckoutSession {
  return { ...session, status, url: null, unseen: { ...session.unseen, dueAt } };
}
