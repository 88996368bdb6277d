import { z } from 'zod';
import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import {
  clearable,
  currency,
  given,
  integerFrom,
  LARGEST_AMOUNT,
  mergeMetadata,
  metadata,
  text,
  timestamp,
} from '../api/params.js';
import type { Books } from '../books.js';
import { badRequest } from '../stripe-error.js';
import { newId, nulls, tombstone, type Metadata, type StripeObject } from '../stripe-object.js';

const PATH = '/v1/coupons';

export interface Coupon extends StripeObject {
  object: 'coupon';
  percent_off: number | null;
  amount_off: number | null;
  currency: string | null;
  duration: 'once' | 'repeating' | 'forever';
  duration_in_months: number | null;
  max_redemptions: number | null;
  redeem_by: number | null;
  times_redeemed: number;
  valid: boolean;
  metadata: Metadata;
}

const details = { name: clearable(text(40)), metadata };
const creation = z.object({
  ...details,
  id: text(255).optional(),
  percent_off: z
    .string()
    .regex(/^\d{1,3}(\.\d{1,2})?$/, 'must be a number with at most two decimals')
    .transform(Number)
    .pipe(z.number().positive().max(100))
    .optional(),
  amount_off: integerFrom(1, LARGEST_AMOUNT).optional(),
  currency: currency.optional(),
  duration: z.enum(['once', 'repeating', 'forever']).default('once'),
  duration_in_months: integerFrom(1, 1200).optional(),
  max_redemptions: integerFrom(1, 1_000_000_000).optional(),
  redeem_by: timestamp.optional(),
});

async function create(books: Books, params: z.output<typeof creation>): Promise<Coupon> {
  if (!params.percent_off === !params.amount_off) throw badRequest('Give either percent_off or amount_off.');
  if (params.amount_off && !params.currency)
    throw badRequest('amount_off needs a currency.', 'currency', 'parameter_missing');
  if ((params.duration === 'repeating') === !params.duration_in_months) {
    throw badRequest('duration_in_months goes with the duration "repeating", and only with it.', 'duration_in_months');
  }
  if (params.redeem_by && params.redeem_by <= books.now)
    throw badRequest('redeem_by must be in the future.', 'redeem_by');
  const coupon: Coupon = {
    object: 'coupon',
    created: books.now,
    livemode: false,
    ...nulls('name'),
    percent_off: null,
    amount_off: null,
    currency: null,
    duration_in_months: null,
    max_redemptions: null,
    redeem_by: null,
    ...given(params),
    id: await books.requireFree(params.id ?? newId('coupon')),
    duration: params.duration,
    times_redeemed: 0,
    valid: true,
    metadata: mergeMetadata({}, params.metadata),
    unseen: { dueAt: params.redeem_by },
  };
  return books.save(coupon, 'coupon.created');
}

/** A coupon that can no longer be redeemed takes its promotion codes with it. */
async function deactivateCodes(books: Books, coupon: Coupon): Promise<void> {
  for (const code of await books.all('promotion_code', { having: { 'promotion.coupon': coupon.id, active: true } })) {
    await books.save({ ...code, active: false }, 'promotion_code.updated');
  }
}

async function invalidate(books: Books, coupon: Coupon): Promise<void> {
  await books.save({ ...coupon, valid: false, unseen: {} }, 'coupon.updated');
  await deactivateCodes(books, coupon);
}

export async function countRedemption(books: Books, coupon: Coupon): Promise<void> {
  const redeemed = await books.save({ ...coupon, times_redeemed: coupon.times_redeemed + 1 });
  if (redeemed.times_redeemed === coupon.max_redemptions) await invalidate(books, redeemed);
}

export async function validCoupon(books: Books, id: string, param: string): Promise<Coupon> {
  const coupon = await books.get<Coupon>('coupon', id, param);
  if (!coupon.valid) throw badRequest(`Coupon expired: ${id}`, param, 'coupon_expired');
  return coupon;
}

export const coupons: Resource = {
  type: 'coupon',
  endpoints: [
    listing(PATH, 'coupon', []),
    retrieval(PATH, 'coupon'),
    endpoint(`POST ${PATH}`, creation.shape, create),
    endpoint(`POST ${PATH}/:id`, details, async (books, params, id) => {
      const coupon = await books.get<Coupon>('coupon', id);
      const merged = mergeMetadata(coupon.metadata, params.metadata);
      return books.save({ ...coupon, ...given(params), metadata: merged }, 'coupon.updated');
    }),
    endpoint(`DELETE ${PATH}/:id`, {}, async (books, _, id) => {
      const coupon = await books.get<Coupon>('coupon', id);
      await books.announce('coupon.deleted', coupon);
      await deactivateCodes(books, coupon);
      return tombstone(await books.save({ ...coupon, deleted: true, unseen: {} }));
    }),
  ],
  whenDue: invalidate,
};
