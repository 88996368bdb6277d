import { listing, retrieval, type Resource } from '../api/endpoint.js';
import { text } from '../api/params.js';
import { z } from 'zod';
import type { Books } from '../books.js';
import type { Invoice } from '../invoicing/invoice.js';
import { listOf, newId, type StripeObject } from '../stripe-object.js';
import type { PaymentIntent } from './payment-intents.js';

const PATH = '/v1/invoice_payments';
const TYPE = 'invoice_payment';

interface InvoicePayment extends StripeObject {
  object: typeof TYPE;
  payment: { type: 'payment_intent'; payment_intent: string };
}

/** Gives the invoice, not yet saved, with the payment in it. */
async function record(books: Books, invoice: Invoice, payment: InvoicePayment): Promise<Invoice> {
  await books.save(payment, ...(payment.status === 'paid' ? ['invoice_payment.paid'] : []));
  const expandable = { payments: listOf(PATH, [payment]) };
  return { ...invoice, unseen: { ...invoice.unseen, payment: payment.id, expandable } };
}

export function openPayment(books: Books, invoice: Invoice, intent: PaymentIntent): Promise<Invoice> {
  return record(books, invoice, {
    id: newId('inpay'),
    object: TYPE,
    created: books.now,
    livemode: false,
    invoice: invoice.id,
    currency: intent.currency,
    amount_requested: intent.amount,
    amount_paid: null,
    is_default: true,
    payment: { type: 'payment_intent', payment_intent: intent.id },
    status: 'open',
    status_transitions: { paid_at: null, canceled_at: null },
  });
}

export async function closePayment(books: Books, invoice: Invoice, status: 'paid' | 'canceled'): Promise<Invoice> {
  if (!invoice.unseen.payment) return invoice;
  return record(books, invoice, {
    ...(await books.get<InvoicePayment>(TYPE, invoice.unseen.payment)),
    status,
    amount_paid: status === 'paid' ? invoice.amount_due : null,
    status_transitions: { paid_at: null, canceled_at: null, [`${status}_at`]: books.now },
  });
}

export async function intentOf(books: Books, invoice: Invoice): Promise<PaymentIntent> {
  const { payment } = await books.get<InvoicePayment>(TYPE, invoice.unseen.payment ?? '');
  return books.get('payment_intent', payment.payment_intent);
}

const byIntent = z
  .strictObject({ type: z.literal('payment_intent'), payment_intent: text(255) })
  .transform((payment) => payment.payment_intent)
  .optional();

export const invoicePayments: Resource = {
  type: TYPE,
  endpoints: [
    listing(PATH, TYPE, ['invoice', 'status', { param: 'payment', field: 'payment.payment_intent', wanted: byIntent }]),
    retrieval(PATH, TYPE),
  ],
};
