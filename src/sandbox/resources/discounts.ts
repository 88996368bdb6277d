// A discount is a redeemed coupon. It has no endpoints, and is reached by expanding `discounts`.
import { z } from 'zod';
import { clearable, list, text } from '../api/params.js';
import { after } from '../billing/periods.js';
import type { Books } from '../books.js';
import { badRequest } from '../stripe-error.js';
import { newId, nulls, type StripeObject, type Unseen } from '../stripe-object.js';
import { countRedemption, validCoupon, type Coupon } from './coupons.js';
import type { PromotionCode } from './promotion-codes.js';

export interface Discount extends StripeObject {
  object: 'discount';
  end: number | null;
  promotion_code: string | null;
  /** The coupon is copied, because deleting it leaves its discounts in force. */
  unseen: Unseen & { coupon: Coupon; isOver?: boolean };
}

const id = text(255).optional();
const discountParam = z
  .strictObject({ coupon: id, promotion_code: id, discount: id })
  .refine((named) => Object.keys(named).length === 1, 'must have one of coupon, promotion_code and discount');
export const discountsParam = clearable(list(discountParam));
export type DiscountParam = z.output<typeof discountParam>;

export interface Purchase {
  customer: string;
  currency: string;
  amount: number;
  subscription?: string;
  /** When a new discount begins, if not now. */
  start?: number;
}

async function usableCode(books: Books, codeId: string, purchase: Purchase, param: string): Promise<PromotionCode> {
  const code = await books.get<PromotionCode>('promotion_code', codeId, param);
  const { customer, currency, amount } = purchase;
  const { first_time_transaction, minimum_amount, minimum_amount_currency } = code.restrictions;
  const refusal = (reason: string): Error => badRequest(`This promotion code cannot be redeemed: ${reason}.`, param);
  if (!code.active) throw refusal('it is not active');
  if (code.customer && code.customer !== customer) throw refusal('it is for another customer');
  if (minimum_amount && (amount < minimum_amount || currency !== minimum_amount_currency)) {
    throw refusal('the amount is below its minimum');
  }
  if (first_time_transaction) {
    const paid = await books.select('charge', { customer, having: { status: 'succeeded' } }, 1);
    if (paid.length > 0) throw refusal('the customer has paid before');
  }
  return code;
}

async function propose(books: Books, named: DiscountParam, purchase: Purchase, param: string): Promise<Discount> {
  if (named.discount) {
    const existing = await books.get<Discount>('discount', named.discount, `${param}[discount]`);
    if (existing.customer !== purchase.customer) throw badRequest("This is another customer's discount.", param);
    return existing;
  }
  const code = named.promotion_code
    ? await usableCode(books, named.promotion_code, purchase, `${param}[promotion_code]`)
    : null;
  const coupon = await validCoupon(books, code?.promotion.coupon ?? named.coupon ?? '', `${param}[coupon]`);
  if (coupon.amount_off && coupon.currency !== purchase.currency) {
    throw badRequest(`The coupon is in ${coupon.currency}, and the purchase in ${purchase.currency}.`, param);
  }
  const { start = books.now } = purchase;
  const months = coupon.duration_in_months;
  return {
    id: newId('di'),
    object: 'discount',
    customer: purchase.customer,
    subscription: purchase.subscription ?? null,
    source: { type: 'coupon', coupon: coupon.id },
    promotion_code: code?.id ?? null,
    start,
    end: months ? after(start, { interval: 'month', interval_count: months }) : null,
    ...nulls('checkout_session customer_account invoice invoice_item subscription_item'),
    unseen: { coupon },
  };
}

/** Checks the discounts that a request names. Nothing is stored before `redeem`. */
export async function proposeDiscounts(
  books: Books,
  named: DiscountParam[] | null | undefined,
  purchase: Purchase,
): Promise<Discount[]> {
  const discounts = [];
  for (const [index, one] of (named ?? []).entries())
    discounts.push(await propose(books, one, purchase, `discounts[${index}]`));
  return discounts.filter((discount) => isInForce(discount, books.now));
}

/** Stores those that are new, and counts them against their coupons and codes. */
export async function redeem(books: Books, discounts: Discount[]): Promise<void> {
  for (const discount of discounts) {
    if (await books.find(discount.id)) continue;
    await books.save(discount, 'customer.discount.created');
    if (discount.promotion_code) {
      const code = await books.get<PromotionCode>('promotion_code', discount.promotion_code);
      const times = code.times_redeemed + 1;
      await books.save(
        { ...code, times_redeemed: times, active: times !== code.max_redemptions },
        'promotion_code.updated',
      );
    }
    await countRedemption(books, await books.get<Coupon>('coupon', discount.unseen.coupon.id));
  }
}

export async function loadDiscounts(books: Books, ids: string[]): Promise<Discount[]> {
  const discounts = [];
  for (const one of ids) discounts.push(await books.get<Discount>('discount', one));
  return discounts;
}

export function isInForce({ end, unseen }: Discount, at: number): boolean {
  return !unseen.isOver && (end === null || at < end);
}

export async function endDiscount(books: Books, discount: Discount): Promise<void> {
  if (discount.unseen.isOver) return;
  await books.save({ ...discount, unseen: { ...discount.unseen, isOver: true } }, 'customer.discount.deleted');
}

export function couponsOf(discounts: Discount[]): Coupon[] {
  return discounts.map(({ unseen }) => unseen.coupon);
}
