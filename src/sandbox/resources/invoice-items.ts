import { z } from 'zod';
import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import {
  boolean,
  currency,
  integerFrom,
  LARGEST_AMOUNT,
  mergeMetadata,
  metadata,
  quantity,
  text,
  timestamp,
} from '../api/params.js';
import { timesDecimal } from '../billing/proration.js';
import type { Books } from '../books.js';
import { saveInvoice, withLines, type Invoice } from '../invoicing/invoice.js';
import { isDiscountable, pricingOf, type Line } from '../invoicing/lines.js';
import type { Customer } from '../objects/customer.js';
import { badRequest } from '../stripe-error.js';
import { newId, nulls, tombstone, type StripeObject, type Unseen } from '../stripe-object.js';
import { activePrice } from './prices.js';
import type { Product } from './products.js';

const PATH = '/v1/invoiceitems';
const TYPE = 'invoiceitem';
const MOST_LINES = 250;

interface InvoiceItem extends StripeObject {
  object: typeof TYPE;
  invoice: string | null;
  unseen: Unseen & { line: Line; isPending: boolean };
}

type Payer = Pick<Invoice, 'customer' | 'currency'>;

/** It waits for the customer's next invoice. */
export function addPendingItem(books: Books, { customer, currency }: Payer, given: Line): Promise<InvoiceItem> {
  const id = newId('ii');
  const line = { ...given, period: given.period ?? { start: books.now, end: books.now }, invoiceItem: id };
  const details = { subscription: line.subscription, subscription_item: line.subscriptionItem };
  const item: InvoiceItem = {
    id,
    object: TYPE,
    date: books.now,
    livemode: false,
    customer,
    currency,
    invoice: null,
    amount: line.amount,
    description: line.description,
    period: line.period,
    metadata: line.metadata ?? {},
    quantity: line.quantity,
    quantity_decimal: String(line.quantity),
    discountable: isDiscountable(line),
    proration: line.isProration ?? false,
    pricing: pricingOf(line),
    parent: line.subscription ? { type: 'subscription_details', subscription_details: details } : null,
    discounts: [],
    tax_rates: [],
    ...nulls('customer_account test_clock'),
    unseen: { line, isPending: true },
  };
  return books.save(item, 'invoiceitem.created');
}

export async function pendingLines(books: Books, { customer, currency }: Payer): Promise<Line[]> {
  const items = await books.all<InvoiceItem>(TYPE, { customer, having: { currency, 'unseen.isPending': true } });
  return items.map(({ unseen }) => unseen.line);
}

/** Puts the items behind these lines on an invoice, or with null makes them pending again. */
export async function assignItems(books: Books, lines: Line[], invoice: string | null): Promise<void> {
  for (const { invoiceItem } of lines) {
    if (!invoiceItem) continue;
    const item = await books.get<InvoiceItem>(TYPE, invoiceItem);
    await books.save({ ...item, invoice, unseen: { ...item.unseen, isPending: invoice === null } });
  }
}

export async function deleteItems(books: Books, lines: Line[]): Promise<void> {
  for (const { invoiceItem } of lines) {
    if (!invoiceItem) continue;
    const item = await books.get<InvoiceItem>(TYPE, invoiceItem);
    await books.announce('invoiceitem.deleted', item);
    await books.save({ ...item, deleted: true });
  }
}

const creation = z.object({
  customer: text(255),
  invoice: text(255).optional(),
  subscription: text(255).optional(),
  currency: currency.optional(),
  amount: integerFrom(-LARGEST_AMOUNT, LARGEST_AMOUNT).optional(),
  unit_amount_decimal: z
    .string()
    .regex(/^-?\d{1,8}(\.\d{1,12})?$/, 'must be a decimal with at most 12 places')
    .optional(),
  pricing: z.strictObject({ price: text(255) }).optional(),
  quantity: quantity.optional(),
  description: text(500).optional(),
  discountable: boolean.optional(),
  period: z
    .strictObject({ start: timestamp, end: timestamp })
    .refine(({ start, end }) => start <= end, 'must not end before it starts')
    .optional(),
  tax_behavior: z.enum(['exclusive', 'inclusive', 'unspecified']).optional(),
  tax_code: text(255).optional(),
  metadata,
});

async function lineOf(books: Books, params: z.output<typeof creation>): Promise<Line> {
  const { amount, unit_amount_decimal: unitAmount, pricing, quantity = 1, period, subscription } = params;
  if ([amount, unitAmount, pricing].filter((one) => one !== undefined).length !== 1) {
    throw badRequest('Give one of amount, unit_amount_decimal and pricing.', 'amount');
  }
  if (amount !== undefined && params.quantity !== undefined)
    throw badRequest('Give only one of amount and quantity.', 'amount');
  const price = pricing && (await activePrice(books, pricing.price, 'pricing[price]'));
  if (price?.recurring) throw badRequest('An invoice item takes only a one-time price.', 'pricing[price]');
  const product = price && (await books.get<Product>('product', price.product));
  return {
    quantity,
    period,
    price,
    subscription,
    amount: amount ?? timesDecimal(quantity, unitAmount ?? String(price?.unit_amount)),
    description: params.description ?? product?.name ?? null,
    isDiscountable: params.discountable,
    metadata: mergeMetadata({}, params.metadata),
  };
}

async function draftOf(books: Books, id: string): Promise<Invoice> {
  const invoice = await books.get<Invoice>('invoice', id, 'invoice');
  if (invoice.status === 'draft') return invoice;
  throw badRequest("Only a draft invoice's items can change.", 'invoice', 'invoice_not_editable');
}

async function create(books: Books, params: z.output<typeof creation>): Promise<InvoiceItem> {
  const customer = await books.get<Customer>('customer', params.customer, 'customer');
  const draft = params.invoice ? await draftOf(books, params.invoice) : undefined;
  const subscription = params.subscription
    ? await books.get('subscription', params.subscription, 'subscription')
    : undefined;
  if ([draft, subscription].some((owned) => owned && owned.customer !== customer.id)) {
    throw badRequest('The invoice or subscription belongs to another customer.', 'customer');
  }
  const line = await lineOf(books, params);
  const currency = line.price?.currency ?? params.currency ?? draft?.currency ?? customer.currency;
  if (!currency) throw badRequest('Missing required param: currency.', 'currency', 'parameter_missing');
  const item = await addPendingItem(books, { customer: customer.id, currency }, line);
  if (!draft) return item;
  if (draft.currency !== currency) throw badRequest(`The invoice is in ${draft.currency}.`, 'currency');
  if (draft.unseen.lines.length >= MOST_LINES)
    throw badRequest(`An invoice can have up to ${MOST_LINES} items.`, 'invoice');
  await assignItems(books, [item.unseen.line], draft.id);
  await saveInvoice(books, withLines(draft, [...draft.unseen.lines, item.unseen.line]), 'invoice.updated');
  return books.get(TYPE, item.id);
}

export const invoiceItems: Resource = {
  type: TYPE,
  endpoints: [
    listing(PATH, TYPE, [
      'customer',
      'invoice',
      { param: 'pending', field: 'unseen.isPending', wanted: boolean.optional() },
    ]),
    retrieval(PATH, TYPE),
    endpoint(`POST ${PATH}`, creation.shape, create),
    endpoint(`DELETE ${PATH}/:id`, {}, async (books, _, id) => {
      const item = await books.get<InvoiceItem>(TYPE, id);
      if (item.invoice) {
        const draft = await draftOf(books, item.invoice);
        const kept = draft.unseen.lines.filter((line) => line.invoiceItem !== id);
        await saveInvoice(books, withLines(draft, kept), 'invoice.updated');
      }
      await deleteItems(books, [item.unseen.line]);
      return tombstone(item);
    }),
  ],
};
