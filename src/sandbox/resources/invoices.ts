import { listing, retrieval, type Resource } from '../api/endpoint.js';
import type { Books } from '../books.js';
import { listOf, newId, nulls, type Metadata, type StripeObject } from '../stripe-object.js';
import { customerEvenIfDeleted } from './customers.js';
import type { PaymentIntent } from './payment-intents.js';

export interface Line {
  description: string;
  quantity: number;
  /** For the whole quantity. */
  amount: number;
}

export interface InvoiceNotes {
  description: string | null;
  metadata: Metadata;
}

/** The invoice that Checkout issues for a payment that has already been made. */
export async function issuePaidInvoice(
  books: Books,
  payment: PaymentIntent,
  lines: Line[],
  notes: InvoiceNotes,
): Promise<StripeObject> {
  const id = newId('in');
  const { now } = books;
  const { amount, currency } = payment;
  const customer = await customerEvenIfDeleted(books, payment.customer ?? '');
  await books.save({ ...customer, next_invoice_sequence: customer.next_invoice_sequence + 1 });
  const invoice = {
    id,
    object: 'invoice',
    created: now,
    livemode: false,
    number: `${customer.invoice_prefix}-${String(customer.next_invoice_sequence).padStart(4, '0')}`,
    customer: customer.id,
    customer_email: customer.email,
    customer_name: customer.name,
    description: notes.description,
    metadata: notes.metadata,
    status: 'paid',
    status_transitions: { finalized_at: now, paid_at: now, marked_uncollectible_at: null, voided_at: null },
    billing_reason: 'manual',
    collection_method: 'charge_automatically',
    attempted: true,
    attempt_count: 0,
    currency,
    ...{ subtotal: amount, total: amount, amount_due: amount, amount_paid: amount },
    ...{ amount_remaining: 0, amount_overpaid: 0, amount_shipping: 0, starting_balance: 0, ending_balance: 0 },
    ...{ pre_payment_credit_notes_amount: 0, post_payment_credit_notes_amount: 0 },
    ...{ effective_at: now, period_start: now, period_end: now },
    lines: listOf(
      `/v1/invoices/${id}/lines`,
      lines.map((line) => lineItem(id, currency, now, line)),
    ),
    automatic_tax: { enabled: false, ...nulls('disabled_reason liability provider status') },
    default_tax_rates: [],
    discounts: [],
    issuer: { type: 'self' },
    payment_settings: nulls('default_mandate payment_method_options payment_method_types'),
    ...nulls(`account_country account_name account_tax_ids application automatically_finalizes_at custom_fields
      customer_account customer_address customer_phone customer_shipping customer_tax_exempt default_payment_method
      default_source due_date footer from_invoice hosted_invoice_url invoice_pdf last_finalization_error latest_revision
      next_payment_attempt on_behalf_of parent receipt_number rendering shipping_cost shipping_details
      statement_descriptor subtotal_excluding_tax test_clock total_discount_amounts total_excluding_tax
      total_pretax_credit_amounts total_taxes webhooks_delivered_at`),
    unseen: { expandable: { payments: listOf('/v1/invoice_payments', [invoicePayment(id, now, payment)]) } },
  };
  return books.save(invoice, 'invoice.created', 'invoice.finalized', 'invoice.paid');
}

function lineItem(invoice: string, currency: string, now: number, line: Line): object {
  return {
    id: newId('il'),
    object: 'line_item',
    livemode: false,
    invoice,
    currency,
    ...line,
    subtotal: line.amount,
    period: { start: now, end: now },
    discountable: true,
    discounts: [],
    metadata: {},
    ...nulls('discount_amounts parent pretax_credit_amounts pricing quantity_decimal subscription taxes'),
  };
}

function invoicePayment(invoice: string, now: number, payment: PaymentIntent): object {
  return {
    id: newId('inpay'),
    object: 'invoice_payment',
    created: now,
    livemode: false,
    invoice,
    currency: payment.currency,
    amount_requested: payment.amount,
    amount_paid: payment.amount,
    is_default: true,
    payment: { type: 'payment_intent', payment_intent: payment.id },
    status: 'paid',
    status_transitions: { paid_at: now, canceled_at: null },
  };
}

export const invoices: Resource = {
  type: 'invoice',
  endpoints: [listing('/v1/invoices', 'invoice', ['customer', 'status']), retrieval('/v1/invoices', 'invoice')],
};
