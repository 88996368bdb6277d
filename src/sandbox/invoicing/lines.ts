import type { Period } from '../billing/periods.js';
import { reduced, sum } from '../billing/proration.js';
import type { Price } from '../objects/price.js';
import { couponsOf, type Discount } from '../resources/discounts.js';
import { nulls, type Metadata } from '../stripe-object.js';

export interface Line {
  description: string | null;
  quantity: number;
  /** For the whole quantity, before discounts. */
  amount: number;
  /** Without one, the moment at which the invoice was made. */
  period?: Period;
  price?: Price;
  metadata?: Metadata;
  subscription?: string;
  subscriptionItem?: string;
  invoiceItem?: string;
  isProration?: boolean;
  /** By default, every charge but a proration is. */
  isDiscountable?: boolean;
}

export function isDiscountable(line: Line): boolean {
  return line.amount >= 0 && (line.isDiscountable ?? !line.isProration);
}

/** `off` has a row for each discount, and in it an amount for each line. */
export function totalsOf(lines: Line[], discounts: Discount[]): { subtotal: number; total: number; off: number[][] } {
  const { off } = reduced(
    lines.map((line) => (isDiscountable(line) ? line.amount : 0)),
    couponsOf(discounts),
  );
  const subtotal = sum(lines.map(({ amount }) => amount));
  return { subtotal, total: subtotal - sum(off.flat()), off };
}

export function pricingOf({ price }: Line): object | null {
  if (!price) return null;
  return {
    type: 'price_details',
    price_details: { price: price.id, product: price.product },
    unit_amount_decimal: String(price.unit_amount),
  };
}

function parentOf(line: Line): object | null {
  const details = {
    invoice_item: line.invoiceItem ?? null,
    subscription: line.subscription ?? null,
    proration: line.isProration ?? false,
    proration_details: { credited_items: null },
  };
  if (line.subscriptionItem) {
    const ofItem = { ...details, subscription_item: line.subscriptionItem };
    return { type: 'subscription_item_details', subscription_item_details: ofItem, invoice_item_details: null };
  }
  if (!line.invoiceItem) return null;
  return { type: 'invoice_item_details', invoice_item_details: details, subscription_item_details: null };
}

export function lineItem(
  invoice: { id: string; currency: string; created: number },
  line: Line,
  index: number,
): object {
  return {
    id: `il_${invoice.id.split('_').at(-1)}${index}`,
    object: 'line_item',
    livemode: false,
    invoice: invoice.id,
    currency: invoice.currency,
    description: line.description,
    quantity: line.quantity,
    quantity_decimal: String(line.quantity),
    amount: line.amount,
    subtotal: line.amount,
    period: line.period ?? { start: invoice.created, end: invoice.created },
    discountable: isDiscountable(line),
    discounts: [],
    metadata: line.metadata ?? {},
    parent: parentOf(line),
    pricing: pricingOf(line),
    subscription: line.subscription ?? null,
    ...nulls('pretax_credit_amounts taxes'),
  };
}
