// What becomes of a Checkout Session once it is open: it is paid, or it expires.
import { sum } from '../billing/proration.js';
import type { Books } from '../books.js';
import { clearDebit, issuePaidInvoice, type InvoiceNotes } from '../invoicing/collection.js';
import { SMALLEST_CHARGE, type Invoice } from '../invoicing/invoice.js';
import { totalsOf, type Line } from '../invoicing/lines.js';
import { badRequest } from '../stripe-error.js';
import type { Metadata, StripeObject, Unseen } from '../stripe-object.js';
import { followInvoice } from '../subscribing/standing.js';
import { startSubscription, type StartParams } from '../subscribing/start.js';
import {
  AUTHENTICATION_FAILED,
  BANK_DEBIT_SECONDS,
  declineOnSaving,
  type Decline,
  type TestCard,
} from '../test-cards.js';
import { proposeDiscounts, redeem, type Discount, type DiscountParam } from './discounts.js';
import { cancel, conclude, confirm, createPaymentIntent, fail, type PaymentIntent } from './payment-intents.js';
import { attach, createPaymentMethod } from './payment-methods.js';

export interface CheckoutSession extends StripeObject {
  object: 'checkout.session';
  mode: 'payment' | 'subscription';
  customer: string;
  status: 'open' | 'complete' | 'expired';
  payment_status: 'unpaid' | 'paid' | 'no_payment_required';
  payment_method_collection: 'always' | 'if_required';
  allow_promotion_codes: boolean | null;
  amount_subtotal: number;
  amount_total: number;
  currency: string;
  expires_at: number;
  success_url: string;
  cancel_url: string | null;
  payment_intent: string | null;
  invoice: string | null;
  invoice_creation: { enabled: boolean; invoice_data: InvoiceNotes } | null;
  unseen: Unseen & {
    /** At their full prices, also during a trial. */
    lines: Line[];
    discounts?: DiscountParam[];
    payment: { description: string | null; metadata: Metadata; setup_future_usage: string | null };
    subscription?: StartParams;
  };
}

export function hasTrial({ unseen: { subscription } }: CheckoutSession): boolean {
  return Boolean(subscription?.trial_period_days ?? subscription?.trial_end);
}

export function needsCard(session: CheckoutSession): boolean {
  return session.amount_total > 0 || session.payment_method_collection === 'always';
}

function discountsOf(books: Books, { customer, currency, unseen }: CheckoutSession): Promise<Discount[]> {
  return proposeDiscounts(books, unseen.discounts, {
    customer,
    currency,
    amount: sum(unseen.lines.map(({ amount }) => amount)),
  });
}

/** Checks the discounts, and sets what is due today. */
export async function withDiscounts(
  books: Books,
  before: CheckoutSession,
  named: DiscountParam[],
): Promise<CheckoutSession> {
  const session = { ...before, unseen: { ...before.unseen, discounts: named } };
  const dueToday = session.unseen.lines.filter((line) => !(line.price?.recurring && hasTrial(session)));
  const { subtotal, total } = totalsOf(dueToday, await discountsOf(books, session));
  if (session.mode === 'payment' && total > 0 && total < SMALLEST_CHARGE) {
    throw badRequest(`The total must be at least ${SMALLEST_CHARGE} minor units.`, undefined, 'amount_too_small');
  }
  return {
    ...session,
    amount_subtotal: subtotal,
    amount_total: total,
    total_details: { amount_discount: subtotal - total, amount_shipping: 0, amount_tax: 0 },
    discounts: named.map((one) => ({ coupon: null, promotion_code: null, ...one })),
  };
}

/** Pays an open session. After a decline it stays open, for another card. */
export async function paySession(
  books: Books,
  open: CheckoutSession,
  card: TestCard | undefined,
  isAuthenticated: boolean,
): Promise<Decline | null> {
  if (open.unseen.subscription) return subscribe(books, open, open.unseen.subscription, card, isAuthenticated);
  const discounts = await discountsOf(books, open);
  if (!card || open.amount_total === 0) {
    await redeem(books, discounts);
    await books.save(
      { ...closed(open, 'complete'), payment_status: 'no_payment_required' },
      'checkout.session.completed',
    );
    return null;
  }
  const payment = await charge(books, open, card, isAuthenticated);
  const session = { ...open, payment_intent: payment.id };
  if (payment.last_payment_error) {
    await books.save(session);
    return payment.last_payment_error;
  }
  await redeem(books, discounts);
  const redeemed = {
    ...session,
    unseen: { ...session.unseen, discounts: discounts.map(({ id }) => ({ discount: id })) },
  };
  const complete =
    payment.status === 'processing'
      ? closed(redeemed, 'complete', books.now + BANK_DEBIT_SECONDS)
      : await paid(books, redeemed, payment);
  await books.save(complete, 'checkout.session.completed');
  return null;
}

async function charge(
  books: Books,
  session: CheckoutSession,
  card: TestCard,
  isAuthenticated: boolean,
): Promise<PaymentIntent> {
  const { amount_total: amount, currency, customer } = session;
  const earlier = await intentOf(books, session);
  // A promotion code may have been entered since an earlier attempt.
  const intent = earlier
    ? { ...earlier, amount }
    : await createPaymentIntent(books, { amount, currency, customer, ...session.unseen.payment });
  if (card.needsAuthentication && !isAuthenticated) return fail(books, intent, AUTHENTICATION_FAILED);
  return confirm(books, intent, await createPaymentMethod(books, card));
}

/** No subscription is made until a card has been accepted. */
async function subscribe(
  books: Books,
  open: CheckoutSession,
  params: StartParams,
  card: TestCard | undefined,
  isAuthenticated: boolean,
): Promise<Decline | null> {
  if (card?.needsAuthentication && !isAuthenticated) return AUTHENTICATION_FAILED;
  if (card?.decline && !card.isBankAccount) {
    const decline =
      open.amount_total > 0 ? (await charge(books, open, card, true)).last_payment_error : declineOnSaving(card);
    if (decline) return decline;
  }
  const method = card && (await attach(books, await createPaymentMethod(books, card), open.customer));
  const subscription = await startSubscription(
    books,
    { ...params, discounts: open.unseen.discounts, default_payment_method: method?.id },
    { lines: open.unseen.lines.filter((line) => !line.price?.recurring) },
  );
  const invoice = await books.get<Invoice>('invoice', subscription.latest_invoice ?? '');
  const settled = open.amount_total === 0 ? 'no_payment_required' : 'paid';
  const complete = {
    ...closed(open, 'complete', invoice.unseen.clearsAt),
    subscription: subscription.id,
    invoice: invoice.id,
    payment_status: invoice.status === 'paid' ? settled : 'unpaid',
  };
  await books.save(complete, 'checkout.session.completed');
  return null;
}

/** Gives the session if its bank debit has paid it. */
async function afterDebit(books: Books, session: CheckoutSession): Promise<CheckoutSession | undefined> {
  if (!session.invoice) {
    const payment = await conclude(books, await books.get('payment_intent', session.payment_intent ?? ''));
    return payment.status === 'succeeded' ? paid(books, session, payment) : undefined;
  }
  const stored = await books.get<Invoice>('invoice', session.invoice);
  const invoice = stored.unseen.clearsAt ? await followInvoice(books, await clearDebit(books, stored)) : stored;
  return invoice.status === 'paid' ? { ...closed(session, 'complete'), payment_status: 'paid' } : undefined;
}

export async function clearBankDebit(books: Books, session: CheckoutSession): Promise<void> {
  const cleared = await afterDebit(books, session);
  await books.save(
    cleared ?? closed(session, 'complete'),
    `checkout.session.async_payment_${cleared ? 'succeeded' : 'failed'}`,
  );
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
  const { invoice_creation: invoicing, unseen } = session;
  const order = { lines: unseen.lines, discounts: await discountsOf(books, session) };
  const invoice = invoicing?.enabled ? await issuePaidInvoice(books, payment, order, invoicing.invoice_data) : null;
  return { ...closed(session, 'complete'), payment_status: 'paid', invoice: invoice?.id ?? null };
}

function closed(session: CheckoutSession, status: 'complete' | 'expired', dueAt?: number): CheckoutSession {
  return { ...session, status, url: null, unseen: { ...session.unseen, dueAt } };
}
