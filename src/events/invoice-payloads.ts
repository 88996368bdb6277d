import { z } from 'zod';
import { AN_ID, currency, money, payload, time } from './payload.js';

export const invoiceKind = z.string().describe('`subscription`, `overage`, the `kind` of its checkout, or `other`.');

const about = {
  invoiceId: z.string().describe("Stripe's id."),
  number: z.string().nullable(),
  kind: invoiceKind,
  subscriptionId: z.uuid().nullable(),
  currency,
  url: z.string().nullable().describe('Where the customer sees the invoice, and can pay it.'),
};
const anInvoice = {
  invoiceId: 'in_1Qx7Lm',
  number: 'A1B2C3D4-0002',
  kind: 'subscription',
  subscriptionId: AN_ID,
  currency: 'usd',
  url: 'https://invoice.stripe.com/i/example',
};

const invoice = { ...about, total: money };
const payment = { ...about, paymentId: z.string().nullable(), amount: money };
const aPayment = { ...anInvoice, paymentId: 'pi_3Qx7Lm', amount: 19 };

const reversal = {
  paymentId: z.string(),
  invoiceId: about.invoiceId.nullable(),
  amount: money,
  currency,
  reason: z.string().nullable(),
};
const refund = { refundId: z.string(), ...reversal };
const aReversal = { paymentId: 'pi_3Qx7Lm', invoiceId: 'in_1Qx7Lm', amount: 19, currency: 'usd' };
const aRefund = { refundId: 're_3Qx7Lm', ...aReversal };

export const INVOICE_PAYLOADS = {
  'invoice.created': payload('An invoice was issued. A draft is not announced.', invoice, { ...anInvoice, total: 19 }),
  'invoice.paid': payload('Nothing is left to pay on an invoice.', invoice, { ...anInvoice, total: 19 }),
  'payment.succeeded': payload("An invoice's money has arrived.", payment, aPayment),
  'payment.failed': payload(
    'An attempt to charge an invoice failed.',
    {
      ...payment,
      reason: z.string().describe("The bank's or Stripe's code, or `no_payment_method`."),
      message: z.string(),
      nextAttemptAt: time.nullable().describe('Null when no further attempt is planned.'),
    },
    {
      ...aPayment,
      reason: 'insufficient_funds',
      message: 'Your card has insufficient funds.',
      nextAttemptAt: '2031-02-15T10:30:00Z',
    },
  ),
  'payment.action_required': payload('The customer must confirm a payment, at `url`.', payment, aPayment),
  'payment.refunded': payload('All or part of a payment was refunded.', refund, {
    ...aRefund,
    reason: 'requested_by_customer',
  }),
  'payment.refund_failed': payload('A refund did not reach the customer.', refund, {
    ...aRefund,
    reason: 'expired_or_canceled_card',
  }),
  'payment.disputed': payload(
    "The customer's bank contests a payment. It is announced once for each dispute.",
    { disputeId: z.string(), ...reversal, status: z.string().describe("Stripe's, when the hub first saw it.") },
    { disputeId: 'du_1Qx7Lm', ...aReversal, reason: 'fraudulent', status: 'needs_response' },
  ),
};
