import { z } from 'zod';
import { ACTIVE, endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import {
  boolean,
  clearable,
  currency,
  given,
  integerFrom,
  LARGEST_AMOUNT,
  list,
  mergeMetadata,
  metadata,
  text,
} from '../api/params.js';
import type { Books } from '../books.js';
import { INTERVALS } from '../billing/periods.js';
import type { Price } from '../objects/price.js';
import { badRequest } from '../stripe-error.js';
import { newId, nulls } from '../stripe-object.js';
import { withItems, type Subscription } from '../subscribing/subscription.js';
import { createProduct } from './products.js';

const PATH = '/v1/prices';
const MOST_KEYS_IN_A_LIST = 10;
/** Three years. */
const LONGEST_INTERVAL = { day: 1095, week: 156, month: 36, year: 3 };

export const recurrence = z.strictObject({
  interval: z.enum(INTERVALS),
  interval_count: integerFrom(1, LONGEST_INTERVAL.day).default(1),
});

const details = z.object({
  active: boolean.optional(),
  nickname: clearable(text(250)),
  lookup_key: clearable(text(200)),
  transfer_lookup_key: boolean.optional(),
  tax_behavior: z.enum(['exclusive', 'inclusive', 'unspecified']).optional(),
  metadata,
});

const creation = details.extend({
  currency,
  unit_amount: integerFrom(0, LARGEST_AMOUNT),
  product: text(255).optional(),
  product_data: z.strictObject({ name: text(250).min(1), metadata }).optional(),
  billing_scheme: z.literal('per_unit').optional(),
  recurring: recurrence
    .extend({ usage_type: z.literal('licensed').optional() })
    .refine((every) => every.interval_count <= LONGEST_INTERVAL[every.interval], 'must be at most three years')
    .optional(),
});

/** A subscription's items hold copies of their prices, and Stripe always shows those as they are now. */
async function saveChanged(books: Books, price: Price): Promise<Price> {
  for (const subscription of await books.all<Subscription>('subscription', {})) {
    const { data } = subscription.items;
    if (!data.some((item) => item.price.id === price.id)) continue;
    const items = data.map((item) => (item.price.id === price.id ? { ...item, price, plan: asPlan(price) } : item));
    await books.save(withItems(subscription, items));
  }
  return books.save(price, 'price.updated');
}

async function withDetails(books: Books, price: Price, change: z.output<typeof details>): Promise<Price> {
  const { active, nickname, lookup_key, tax_behavior } = change;
  if (tax_behavior && price.tax_behavior !== 'unspecified' && tax_behavior !== price.tax_behavior) {
    throw badRequest('tax_behavior cannot change once it is inclusive or exclusive.', 'tax_behavior');
  }
  const [holder] = lookup_key ? await books.all<Price>('price', { having: { lookup_key } }) : [];
  if (holder && holder.id !== price.id) {
    if (!change.transfer_lookup_key)
      throw badRequest(`A price (${holder.id}) already uses that lookup key.`, 'lookup_key');
    await saveChanged(books, { ...holder, lookup_key: null });
  }
  const merged = mergeMetadata(price.metadata, change.metadata);
  return { ...price, ...given({ active, nickname, lookup_key, tax_behavior }), metadata: merged };
}

async function createPrice(books: Books, params: z.output<typeof creation>): Promise<Price> {
  if (!params.product === !params.product_data) throw badRequest('Give either product or product_data.', 'product');
  const product = params.product_data
    ? await createProduct(books, params.product_data)
    : await books.get('product', params.product ?? '', 'product');
  const price: Price = {
    id: newId('price'),
    object: 'price',
    created: books.now,
    livemode: false,
    active: true,
    product: product.id,
    currency: params.currency,
    billing_scheme: 'per_unit',
    unit_amount: params.unit_amount,
    unit_amount_decimal: String(params.unit_amount),
    type: params.recurring ? 'recurring' : 'one_time',
    recurring: params.recurring
      ? { usage_type: 'licensed', ...params.recurring, ...nulls('meter trial_period_days') }
      : null,
    lookup_key: null,
    tax_behavior: 'unspecified',
    metadata: {},
    ...nulls('custom_unit_amount nickname tiers_mode transform_quantity'),
  };
  return books.save(await withDetails(books, price, params), 'price.created');
}

/** A price that may be bought. */
export async function activePrice(books: Books, id: string, param: string): Promise<Price> {
  const price = await books.get<Price>('price', id, param);
  if (!price.active) throw badRequest('The price specified is inactive. This field only accepts active prices.', param);
  return price;
}

/** The older form of a recurring price, which a subscription's item still shows beside it. */
export function asPlan(price: Price): object {
  const { id, active, created, currency, metadata, nickname, product, billing_scheme } = price;
  return {
    id,
    active,
    created,
    currency,
    metadata,
    nickname,
    product,
    billing_scheme,
    ...price.recurring,
    object: 'plan',
    livemode: false,
    amount: price.unit_amount,
    amount_decimal: price.unit_amount_decimal,
    ...nulls('tiers_mode transform_usage'),
  };
}

const lookupKeys = list(text(200))
  .refine((keys) => keys.length <= MOST_KEYS_IN_A_LIST, `must have at most ${MOST_KEYS_IN_A_LIST} keys`)
  .optional();

export const prices: Resource = {
  type: 'price',
  endpoints: [
    listing(PATH, 'price', [
      'product',
      'currency',
      'type',
      ACTIVE,
      { param: 'lookup_keys', field: 'lookup_key', wanted: lookupKeys },
    ]),
    retrieval(PATH, 'price'),
    endpoint(`POST ${PATH}`, creation.shape, createPrice),
    endpoint(`POST ${PATH}/:id`, details.shape, async (books, params, id) =>
      saveChanged(books, await withDetails(books, await books.get<Price>('price', id), params)),
    ),
  ],
};
