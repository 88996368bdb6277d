// An invoice's shape and sums, and when it next acts by itself.
import { DAY_SECONDS, HOUR_SECONDS } from '../billing/periods.js';
import { sum } from '../billing/proration.js';
import type { Books } from '../books.js';
import type { Customer } from '../objects/customer.js';
import type { Discount } from '../resources/discounts.js';
import {
  listOf,
  newId,
  nulls,
  type Metadata,
  type StripeList,
  type StripeObject,
  type Unseen,
} from '../stripe-object.js';
import { lineItem, totalsOf, type Line } from './lines.js';

/** Stripe's minimum is 50 US cents or their worth. The sandbox has no exchange rates, and asks 50 of any currency. */
export const SMALLEST_CHARGE = 50;
/** Counted from the first failure. */
const RETRY_DAYS = [3, 5, 7, 14];
export const COLLECTION_METHODS = ['charge_automatically', 'send_invoice'] as const;

export interface Invoice extends StripeObject {
  object: 'invoice';
  created: number;
  customer: string;
  currency: string;
  number: string | null;
  description: string | null;
  metadata: Metadata;
  status: 'draft' | 'open' | 'paid' | 'uncollectible' | 'void';
  status_transitions: Record<'finalized_at' | 'paid_at' | 'marked_uncollectible_at' | 'voided_at', number | null>;
  billing_reason: 'manual' | 'upcoming' | 'subscription_create' | 'subscription_cycle' | 'subscription_update';
  collection_method: (typeof COLLECTION_METHODS)[number];
  auto_advance: boolean;
  attempt_count: number;
  due_date: number | null;
  default_payment_method: string | null;
  total: number;
  amount_due: number;
  starting_balance: number;
  ending_balance: number | null;
  lines: StripeList;
  parent: { subscription_details: { subscription: string; metadata: Metadata }; [field: string]: unknown } | null;
  unseen: Unseen & {
    lines: Line[];
    discounts: Discount[];
    /** The id of its invoice payment, from when it is finalized with something to pay. */
    payment?: string;
    /** When a bank debit that is under way ends. */
    clearsAt?: number;
    /** When it first went unpaid: a charge failed, or its due date passed. */
    failedAt?: number;
    lastFailedAt?: number;
  };
}

export function automaticTax(enabled = false): object {
  return { enabled, status: enabled ? 'complete' : null, ...nulls('disabled_reason liability provider') };
}

export function blankInvoice(books: Books, customer: Customer, currency: string): Invoice {
  const { now } = books;
  return {
    id: newId('in'),
    object: 'invoice',
    created: now,
    livemode: false,
    customer: customer.id,
    customer_email: customer.email,
    customer_name: customer.name,
    currency,
    metadata: {},
    status: 'draft',
    status_transitions: { finalized_at: null, paid_at: null, marked_uncollectible_at: null, voided_at: null },
    billing_reason: 'manual',
    collection_method: 'charge_automatically',
    auto_advance: false,
    attempted: false,
    attempt_count: 0,
    period_start: now,
    period_end: now,
    total: 0,
    amount_due: 0,
    amount_paid: 0,
    amount_overpaid: 0,
    amount_shipping: 0,
    starting_balance: balanceIn(customer, currency),
    ending_balance: null,
    pre_payment_credit_notes_amount: 0,
    post_payment_credit_notes_amount: 0,
    number: null,
    description: null,
    due_date: null,
    default_payment_method: null,
    parent: null,
    lines: listOf('', []),
    automatic_tax: automaticTax(),
    default_tax_rates: [],
    total_taxes: [],
    issuer: { type: 'self' },
    payment_settings: nulls('default_mandate payment_method_options payment_method_types'),
    ...nulls(`account_country account_name account_tax_ids application automatically_finalizes_at custom_fields
      customer_account customer_address customer_phone customer_shipping customer_tax_exempt default_source effective_at
      footer from_invoice hosted_invoice_url invoice_pdf last_finalization_error latest_revision next_payment_attempt
      on_behalf_of receipt_number rendering shipping_cost shipping_details statement_descriptor test_clock
      total_pretax_credit_amounts webhooks_delivered_at`),
    unseen: { lines: [], discounts: [], expandable: { payments: listOf('/v1/invoice_payments', []) } },
  };
}

/** A customer has one balance, in the currency of the first invoice. */
export function balanceIn(customer: Customer, currency: string): number {
  return (customer.currency ?? currency) === currency ? customer.balance : 0;
}

/** Sets the lines, and every sum that follows from them. */
export function withLines(invoice: Invoice, lines: Line[], discounts = invoice.unseen.discounts): Invoice {
  const { subtotal, total, off } = totalsOf(lines, discounts);
  const amounts = (of: (row: number[]) => number): object[] =>
    discounts.map(({ id }, row) => ({ discount: id, amount: of(off[row] ?? []) }));
  const owed = total + invoice.starting_balance;
  // A credit, or a debt too small to charge, goes to the customer's balance.
  const due = owed < SMALLEST_CHARGE ? 0 : owed;
  const items = lines.map((line, index) => ({
    ...lineItem(invoice, line, index),
    discount_amounts: amounts((row) => row[index] ?? 0),
  }));
  return {
    ...invoice,
    subtotal,
    subtotal_excluding_tax: subtotal,
    total,
    total_excluding_tax: total,
    amount_due: due,
    amount_remaining: due,
    discounts: discounts.map(({ id }) => id),
    total_discount_amounts: amounts(sum),
    lines: listOf(`/v1/invoices/${invoice.id}/lines`, items),
    unseen: { ...invoice.unseen, lines, discounts },
  };
}

export function subscriptionOf(invoice: Invoice): string | undefined {
  return invoice.parent?.subscription_details.subscription;
}

function nextRetryAt({ unseen: { failedAt = 0, lastFailedAt = failedAt } }: Invoice): number | undefined {
  return RETRY_DAYS.map((days) => failedAt + days * DAY_SECONDS).find((at) => at > lastFailedAt);
}

export function isOutOfRetries(invoice: Invoice): boolean {
  return invoice.unseen.failedAt !== undefined && nextRetryAt(invoice) === undefined;
}

function nextAttemptAt(invoice: Invoice): number | undefined {
  if (!invoice.auto_advance || invoice.collection_method === 'send_invoice' || invoice.unseen.clearsAt)
    return undefined;
  // A subscription's first invoice waits for the customer.
  if (invoice.billing_reason === 'subscription_create') return undefined;
  if (invoice.unseen.failedAt) return nextRetryAt(invoice);
  return (invoice.status_transitions.finalized_at ?? invoice.created) + HOUR_SECONDS;
}

export function saveInvoice(books: Books, invoice: Invoice, ...eventTypes: string[]): Promise<Invoice> {
  const { status, unseen } = invoice;
  const attemptAt = nextAttemptAt(invoice);
  const finalizesAt = status === 'draft' && invoice.auto_advance ? invoice.created + HOUR_SECONDS : undefined;
  const overdueAt = status === 'open' && !unseen.failedAt ? invoice.due_date : undefined;
  const scheduled: Invoice = {
    ...invoice,
    next_payment_attempt: attemptAt ?? null,
    automatically_finalizes_at: finalizesAt ?? null,
    unseen: { ...unseen, dueAt: unseen.clearsAt ?? finalizesAt ?? attemptAt ?? overdueAt ?? undefined },
  };
  return books.save(scheduled, ...eventTypes);
}
