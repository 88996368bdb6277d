// The parameters that creating and changing a subscription have in common.
import { z } from 'zod';
import { boolean, clearable, enabling, given, mergeMetadata, metadata, text, timestamp } from '../api/params.js';
import { DAY_SECONDS } from '../billing/periods.js';
import type { Books } from '../books.js';
import { discountsParam } from '../resources/discounts.js';
import { ownMethodId } from '../resources/payment-methods.js';
import { badRequest } from '../stripe-error.js';
import { periodOf, withCancellation, type Subscription } from './subscription.js';

export const LONGEST_TRIAL_DAYS = 730;

export const prorationBehavior = z.enum(['always_invoice', 'create_prorations', 'none']);
export const anchorParam = z.strictObject({ type: z.enum(['now', 'unchanged']) }).optional();
export const timeOrNow = z.union([z.literal('now'), timestamp]);
export const trialSettings = z.strictObject({
  end_behavior: z.strictObject({ missing_payment_method: z.enum(['cancel', 'create_invoice', 'pause']) }),
});
export const cancellationDetails = z
  .strictObject({
    comment: clearable(text()),
    feedback: clearable(
      z.enum([
        'customer_service',
        'low_quality',
        'missing_features',
        'other',
        'switched_service',
        'too_complex',
        'too_expensive',
        'unused',
      ]),
    ),
  })
  .optional();

export const sharedParams = z.object({
  automatic_tax: enabling.optional(),
  cancel_at: clearable(z.union([z.enum(['min_period_end', 'max_period_end']), timestamp])),
  cancel_at_period_end: boolean.optional(),
  default_payment_method: clearable(text(255)),
  description: clearable(text(500)),
  discounts: discountsParam,
  metadata,
  off_session: boolean.optional(),
  payment_behavior: z
    .enum(['allow_incomplete', 'default_incomplete', 'error_if_incomplete', 'pending_if_incomplete'])
    .optional(),
  proration_behavior: prorationBehavior.optional(),
  trial_end: timeOrNow.optional(),
  trial_settings: trialSettings.optional(),
});
type SharedParams = z.output<typeof sharedParams>;

/** Applies the parameters that cost nothing. */
export async function withSettings(
  books: Books,
  subscription: Subscription,
  params: SharedParams,
): Promise<Subscription> {
  const { trial_settings: trial } = params;
  return {
    ...subscription,
    ...given({
      description: params.description,
      default_payment_method: await ownMethodId(books, params.default_payment_method, subscription.customer),
      trial_settings: trial && { end_behavior: { ...trial.end_behavior, billing_cycle_anchor: null } },
    }),
    automatic_tax: { ...subscription.automatic_tax, ...params.automatic_tax },
    metadata: mergeMetadata(subscription.metadata, params.metadata),
  };
}

/** Each of the two parameters clears only an ending of its own kind, except that an empty `cancel_at` clears both. */
export function withEnding(subscription: Subscription, params: SharedParams, now: number): Subscription {
  const { cancel_at: at, cancel_at_period_end: isAtPeriodEnd } = params;
  if (at !== undefined && isAtPeriodEnd !== undefined)
    throw badRequest('Give only one of cancel_at and cancel_at_period_end.', 'cancel_at');
  if (typeof at === 'number' && at <= now) throw badRequest('cancel_at must be in the future.', 'cancel_at');
  // A paused subscription's period may be over.
  const end = Math.max(periodOf(subscription).end, now);
  if (at !== undefined) return withCancellation(subscription, typeof at === 'string' ? end : at, now);
  if (isAtPeriodEnd === undefined || isAtPeriodEnd === subscription.cancel_at_period_end) return subscription;
  return withCancellation(subscription, isAtPeriodEnd ? end : null, now, isAtPeriodEnd);
}

export function checkTrialEnd(end: number, now: number): number {
  if (end > now && end <= now + LONGEST_TRIAL_DAYS * DAY_SECONDS) return end;
  throw badRequest('trial_end must be in the future, and at most two years ahead.', 'trial_end');
}
