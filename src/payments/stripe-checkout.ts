// Translates between the hub's checkouts and Stripe's Checkout Sessions.
import type Stripe from 'stripe';
import { toMinorUnits } from '../platform/currency.js';
import type { CheckoutState, CheckoutStatus, NewCheckout } from './payment-provider.js';

export function sessionParams(checkout: NewCheckout): Stripe.Checkout.SessionCreateParams {
  const { purchase, description, metadata } = checkout;
  const { name, currency, amountMicros } = purchase;
  return {
    mode: purchase.mode,
    customer: checkout.customerId,
    success_url: checkout.successUrl,
    cancel_url: checkout.cancelUrl,
    line_items: [
      {
        quantity: 1,
        price_data: { currency, unit_amount: toMinorUnits(amountMicros, currency), product_data: { name } },
      },
    ],
    // The payment and the invoice inherit nothing from the session.
    metadata,
    payment_intent_data: { description, metadata, setup_future_usage: 'off_session' },
    invoice_creation: { enabled: true, invoice_data: { description, metadata } },
  };
}

/** The session must have its `payment_intent` expanded. */
export function stateOf(session: Stripe.Checkout.Session): CheckoutState {
  const payment = typeof session.payment_intent === 'string' ? null : session.payment_intent;
  return {
    sessionId: session.id,
    status: statusOf(session, payment),
    paymentId: idOf(session.payment_intent),
    paymentMethodId: idOf(payment?.payment_method),
    invoiceId: idOf(session.invoice),
  };
}

/** A value that Stripe adds later counts as undecided, so it neither gives nor gives up anything. */
function statusOf(session: Stripe.Checkout.Session, payment: Stripe.PaymentIntent | null): CheckoutStatus {
  if (session.status === 'expired') return 'expired';
  if (session.status !== 'complete') return 'open';
  if (session.payment_status === 'paid' || session.payment_status === 'no_payment_required') return 'completed';
  // The session itself stays "complete" and "unpaid" when a bank debit bounces.
  return payment?.status === 'requires_payment_method' || payment?.status === 'canceled' ? 'failed' : 'processing';
}

function idOf(reference: string | { id: string } | null | undefined): string | null {
  return typeof reference === 'string' ? reference : (reference?.id ?? null);
}
