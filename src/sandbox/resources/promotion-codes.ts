import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { ACTIVE, endpoint, listing, retrieval, textFilter, type Resource } from '../api/endpoint.js';
import {
  boolean,
  currency,
  integerFrom,
  LARGEST_AMOUNT,
  mergeMetadata,
  metadata,
  text,
  timestamp,
} from '../api/params.js';
import type { Books } from '../books.js';
import { badRequest } from '../stripe-error.js';
import { newId, type Metadata, type StripeObject, type Unseen } from '../stripe-object.js';
import { validCoupon } from './coupons.js';

const PATH = '/v1/promotion_codes';
const TYPE = 'promotion_code';

export interface PromotionCode extends StripeObject {
  object: typeof TYPE;
  code: string;
  active: boolean;
  customer: string | null;
  promotion: { type: 'coupon'; coupon: string };
  expires_at: number | null;
  max_redemptions: number | null;
  times_redeemed: number;
  restrictions: {
    first_time_transaction: boolean;
    minimum_amount: number | null;
    minimum_amount_currency: string | null;
  };
  metadata: Metadata;
  /** Codes match whatever their case. */
  unseen: Unseen & { lowerCaseCode: string };
}

const details = { active: boolean.optional(), metadata };
const creation = z.object({
  ...details,
  promotion: z.strictObject({ type: z.literal('coupon'), coupon: text(255) }),
  code: text(500)
    .regex(/^[\w-]+$/, 'can have only letters, digits, hyphens and underscores')
    .optional(),
  customer: text(255).optional(),
  expires_at: timestamp.optional(),
  max_redemptions: integerFrom(1, 1_000_000_000).optional(),
  restrictions: z
    .strictObject({
      first_time_transaction: boolean,
      minimum_amount: integerFrom(1, LARGEST_AMOUNT),
      minimum_amount_currency: currency,
    })
    .partial()
    .optional(),
});

/** The active codes with this text that the customer could use. Without a customer, all of them. */
export async function activeCodes(books: Books, code: string, customer: string | null): Promise<PromotionCode[]> {
  const having = { 'unseen.lowerCaseCode': code.toLowerCase(), active: true };
  const found = await books.all<PromotionCode>(TYPE, { having });
  return found.filter((one) => !customer || !one.customer || one.customer === customer);
}

async function checkActivation(books: Books, code: PromotionCode): Promise<void> {
  await validCoupon(books, code.promotion.coupon, 'promotion[coupon]');
  if (code.expires_at && code.expires_at <= books.now)
    throw badRequest('expires_at must be in the future.', 'expires_at');
  if (code.times_redeemed === code.max_redemptions) throw badRequest('This promotion code is used up.', 'active');
  if ((await activeCodes(books, code.code, code.customer)).length > 0) {
    throw badRequest(`An active promotion code with \`code: ${code.code}\` already exists.`, 'code');
  }
}

async function create(books: Books, params: z.output<typeof creation>): Promise<PromotionCode> {
  const code = params.code ?? randomBytes(4).toString('hex').toUpperCase();
  const created: PromotionCode = {
    id: newId('promo'),
    object: TYPE,
    created: books.now,
    livemode: false,
    code,
    active: params.active ?? true,
    promotion: params.promotion,
    customer: params.customer ? (await books.get('customer', params.customer, 'customer')).id : null,
    customer_account: null,
    expires_at: params.expires_at ?? null,
    max_redemptions: params.max_redemptions ?? null,
    times_redeemed: 0,
    restrictions: {
      first_time_transaction: false,
      minimum_amount: null,
      minimum_amount_currency: null,
      ...params.restrictions,
    },
    metadata: mergeMetadata({}, params.metadata),
    unseen: { dueAt: params.expires_at, lowerCaseCode: code.toLowerCase() },
  };
  await checkActivation(books, created);
  return books.save(created, 'promotion_code.created');
}

export const promotionCodes: Resource = {
  type: TYPE,
  endpoints: [
    listing(PATH, TYPE, [
      'customer',
      ACTIVE,
      textFilter('coupon', 'promotion.coupon'),
      { param: 'code', field: 'unseen.lowerCaseCode', wanted: text().toLowerCase().optional() },
    ]),
    retrieval(PATH, TYPE),
    endpoint(`POST ${PATH}`, creation.shape, create),
    endpoint(`POST ${PATH}/:id`, details, async (books, params, id) => {
      const code = await books.get<PromotionCode>(TYPE, id);
      if (params.active && !code.active) await checkActivation(books, code);
      const change = { active: params.active ?? code.active, metadata: mergeMetadata(code.metadata, params.metadata) };
      return books.save({ ...code, ...change }, 'promotion_code.updated');
    }),
  ],
  async whenDue(books, code: PromotionCode) {
    await books.save(
      { ...code, active: false, unseen: { ...code.unseen, dueAt: undefined } },
      'promotion_code.updated',
    );
  },
};
