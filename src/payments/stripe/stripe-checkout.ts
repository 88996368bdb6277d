// Translates between the hub's checkouts and Stripe's Checkout Sessions.
import type Stripe from 'stripe';
import { toMinorUnits } from '../../platform/money/currency.js';
import type { CheckoutState, CheckoutStatus, Collection, NewCheckout } from '../payment-provider.js';
import { expanded, idOf } from './stripe-values.js';

type SessionParams = Stripe.Checkout.SessionCreateParams;

export function sessionParams(checkout: NewCheckout): SessionParams {
  const { purchase, description, metadata } = checkout;
  const { name, currency, amountMicros, price, promotionCodeId } = purchase;
  const adHocPrice = { currency, unit_amount: toMinorUnits(amountMicros, currency), product_data: { name } };
  const session: SessionParams = {
    mode: purchase.mode,
    customer: checkout.customerId,
    success_url: checkout.successUrl,
    cancel_url: checkout.cancelUrl,
    line_items: [price ? { price: price.id, quantity: price.quantity } : { quantity: 1, price_data: adHocPrice }],
    // What the session makes inherits nothing from it.
    metadata,
    ...collectionParams(checkout.collection),
    ...(promotionCodeId && { discounts: [{ promotion_code: promotionCodeId }] }),
    // Credits are worth their amount, so a discount is for plans only.
    ...(!promotionCodeId && price && checkout.collection.promotionCodes && { allow_promotion_codes: true }),
  };
  if (purchase.mode === 'payment') {
    session.payment_intent_data = { description, metadata, setup_future_usage: 'off_session' };
    session.invoice_creation = { enabled: true, invoice_data: { description, metadata } };
    return session;
  }
  session.subscription_data = { description, metadata };
  const { trial } = purchase;
  if (trial) session.subscription_data.trial_period_days = trial.days;
  if (trial && !trial.needsCard) {
    session.payment_method_collection = 'if_required';
    session.subscription_data.trial_settings = { end_behavior: { missing_payment_method: 'cancel' } };
  }
  return session;
}

/** For a customer that exists, Stripe needs leave to save the address and the name that tax depends on. */
function collectionParams({ billingAddress, taxId, automaticTax }: Collection): SessionParams {
  return {
    ...(billingAddress && { billing_address_collection: 'required' }),
    ...(taxId && { tax_id_collection: { enabled: true } }),
    ...(automaticTax && { automatic_tax: { enabled: true } }),
    ...((billingAddress || taxId || automaticTax) && { customer_update: { address: 'auto', name: 'auto' } }),
  };
}

/** The session must have its `payment_intent` and its `subscription` expanded. */
export function stateOf(session: Stripe.Checkout.Session): CheckoutState {
  return {
    sessionId: session.id,
    status: statusOf(session),
    paymentId: idOf(session.payment_intent),
    paymentMethodId: idOf(expanded(session.payment_intent)?.payment_method),
  };
}

/** A value that Stripe adds later counts as undecided, so it neither gives nor gives up anything. */
function statusOf(session: Stripe.Checkout.Session): CheckoutStatus {
  if (session.status === 'expired') return 'expired';
  if (session.status !== 'complete') return 'open';
  if (session.payment_status === 'paid' || session.payment_status === 'no_payment_required') return 'completed';
  // The session itself stays "complete" and "unpaid" when a bank debit bounces.
  const outcome = expanded(session.payment_intent)?.status ?? expanded(session.subscription)?.status ?? '';
  return ['requires_payment_method', 'canceled', 'incomplete_expired', 'unpaid'].includes(outcome)
    ? 'failed'
    : 'processing';
}
