// Translates Stripe's invoices and refunds into the hub's terms.
import { fromUnixTime } from 'date-fns/fromUnixTime';
import type Stripe from 'stripe';
import { fromMinorUnits } from '../../platform/money/currency.js';
import { NO_PAYMENT_METHOD, type InvoiceState, type PaymentFailure, type RefundState } from '../invoice-provider.js';
import { idOf, timeOrNull } from './stripe-values.js';

/** The payment that paid the invoice, or else the one that is meant to. It needs `payments` expanded. */
export function paymentIdOf({ payments, status }: Stripe.Invoice): string | null {
  const found = payments?.data.find((payment) => payment.status === (status === 'paid' ? 'paid' : 'open'));
  return idOf(found?.payment.payment_intent);
}

/** `payment` is needed only for an open invoice. */
export function invoiceStateOf(
  invoice: Stripe.Invoice,
  lines: Stripe.InvoiceLineItem[],
  payment: Stripe.PaymentIntent | null,
): InvoiceState {
  const { id, number, currency } = invoice;
  return {
    id,
    number,
    currency,
    status: invoice.status ?? 'draft',
    metadata: invoice.metadata ?? {},
    subscriptionId: idOf(invoice.parent?.subscription_details?.subscription),
    totalMicros: fromMinorUnits(invoice.total, currency),
    paidMicros: fromMinorUnits(invoice.amount_paid, currency),
    dueMicros: fromMinorUnits(invoice.amount_remaining, currency),
    lines: lines.map(({ description, quantity, amount, period, metadata }) => ({
      description,
      quantity,
      metadata,
      amountMicros: fromMinorUnits(amount, currency),
      periodStart: fromUnixTime(period.start),
      periodEnd: fromUnixTime(period.end),
    })),
    url: invoice.hosted_invoice_url ?? null,
    pdfUrl: invoice.invoice_pdf ?? null,
    paymentId: paymentIdOf(invoice),
    isProcessing: payment?.status === 'processing',
    failure: invoice.status === 'open' ? failureOf(invoice, payment) : null,
    nextAttemptAt: timeOrNull(invoice.next_payment_attempt),
    createdAt: fromUnixTime(invoice.created),
  };
}

function failureOf(invoice: Stripe.Invoice, payment: Stripe.PaymentIntent | null): PaymentFailure | null {
  if (payment?.status === 'processing' || payment?.status === 'succeeded') return null;
  const error = payment?.last_payment_error;
  // Stripe counts only its own retries, while every attempt that reaches a bank makes a charge.
  const key = idOf(payment?.latest_charge) ?? `attempt ${invoice.attempt_count}`;
  if (payment?.status === 'requires_action' || error?.code === 'authentication_required') {
    const message = 'The bank asks the customer to confirm the payment.';
    return { key, needsAction: true, reason: 'authentication_required', message };
  }
  if (!error) return invoice.attempt_count > 0 ? { key, needsAction: false, ...NO_PAYMENT_METHOD } : null;
  const reason = error.decline_code ?? error.code ?? 'payment_failed';
  return { key, needsAction: false, reason, message: error.message ?? 'The payment failed.' };
}

export function refundStateOf(refund: Stripe.Refund, paymentId: string): RefundState {
  const { id, currency, reason } = refund;
  return {
    id,
    paymentId,
    currency,
    reason,
    status: refund.status ?? 'pending',
    amountMicros: fromMinorUnits(refund.amount, currency),
    metadata: refund.metadata ?? {},
    failureReason: refund.failure_reason ?? null,
    createdAt: fromUnixTime(refund.created),
  };
}
