import { z } from 'zod';
import { boolean, list, mergeMetadata, metadata, quantity, text } from '../api/params.js';
import { isSameRecurrence } from '../billing/periods.js';
import type { Books } from '../books.js';
import type { Price } from '../objects/price.js';
import { activePrice, asPlan } from '../resources/prices.js';
import type { Product } from '../resources/products.js';
import { badRequest, noSuch } from '../stripe-error.js';
import { newId, nulls } from '../stripe-object.js';
import type { Subscription, SubscriptionItem } from './subscription.js';

const MOST_ITEMS = 20;

export const itemParam = z.strictObject({ price: text(255), quantity: quantity.optional(), metadata });
const itemChange = itemParam.extend({ id: text(255), deleted: boolean }).partial();
export const itemChanges = list(itemChange);
export type ItemChange = z.output<typeof itemChange>;

function blankItem(
  books: Books,
  subscription: string,
  like: SubscriptionItem | undefined,
  price: Price,
): SubscriptionItem {
  return {
    id: newId('si'),
    object: 'subscription_item',
    created: books.now,
    subscription,
    price,
    quantity: 1,
    current_period_start: like?.current_period_start ?? books.now,
    current_period_end: like?.current_period_end ?? books.now,
    discounts: [],
    tax_rates: [],
    metadata: {},
    ...nulls('billing_thresholds current_trial'),
    unseen: { name: '', billed: 0 },
  };
}

export function checkPrices(prices: Price[], currency: string | undefined, param: string): void {
  const [first] = prices;
  if (!first || prices.length > MOST_ITEMS)
    throw badRequest(`A subscription must have from 1 to ${MOST_ITEMS} items.`, param);
  if (new Set(prices.map(({ id }) => id)).size < prices.length)
    throw badRequest('Two items cannot have the same price.', param);
  for (const price of prices) {
    if (!price.recurring || !first.recurring) throw badRequest('A subscription takes only recurring prices.', param);
    if (!isSameRecurrence(price.recurring, first.recurring))
      throw badRequest('The prices must all have one interval.', param);
    if (price.currency !== (currency ?? first.currency))
      throw badRequest("The prices must all be in the subscription's currency.", param);
  }
}

/** A change without an id adds an item. `wasAgreed` lets in a price that has been archived since it was chosen. */
export async function changedItems(
  books: Books,
  subscription: Pick<Subscription, 'id'> & Partial<Pick<Subscription, 'items' | 'currency'>>,
  changes: ItemChange[],
  wasAgreed = false,
): Promise<SubscriptionItem[]> {
  const before = subscription.items?.data ?? [];
  const items = new Map(before.map((item) => [item.id, item]));
  for (const [index, change] of changes.entries()) {
    const param = `items[${index}]`;
    const old = change.id ? items.get(change.id) : undefined;
    if (change.id && !old) throw noSuch('subscription_item', change.id, `${param}[id]`);
    if (old && change.deleted) {
      items.delete(old.id);
      continue;
    }
    const priceId = change.price ?? old?.price.id;
    if (!priceId) throw badRequest(`Missing required param: ${param}[price].`, `${param}[price]`, 'parameter_missing');
    const isKept = priceId === old?.price.id;
    const price = await (isKept || wasAgreed
      ? books.get<Price>('price', priceId)
      : activePrice(books, priceId, `${param}[price]`));
    const item = old ?? blankItem(books, subscription.id, before[0], price);
    items.set(item.id, {
      ...item,
      price,
      plan: asPlan(price),
      // As at Stripe, a new price without a quantity sets the quantity back to 1.
      quantity: change.quantity ?? (isKept ? item.quantity : 1),
      metadata: mergeMetadata(item.metadata, change.metadata),
      unseen: { ...item.unseen, name: (await books.get<Product>('product', price.product)).name },
    });
  }
  const after = [...items.values()];
  checkPrices(
    after.map(({ price }) => price),
    subscription.currency,
    'items',
  );
  return after;
}

export function listAmount({ price, quantity }: SubscriptionItem): number {
  return price.unit_amount * quantity;
}
