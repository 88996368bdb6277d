import { z } from 'zod';
import { operatorSubjectFields, subjectFields } from '../accounts/subject-name.js';
import type { Catalogs } from '../catalog/catalogs.js';
import { checkoutAnswer, returnFields } from '../checkout/checkout.dto.js';
import { isoTime, isoTimeOrNull } from '../platform/clock.js';
import {
  catalogKey,
  fields,
  flag,
  idempotencyKey,
  optional,
  text,
  time,
  wholeNumber,
} from '../platform/http/fields.js';
import { monthFromAnchor } from './in-force/periods.js';
import { scheduledChangeOf } from './subscription-events.js';
import { isLive, lapsesAt, statusOf, type Interval, type Subscription } from './subscription.js';

const seats = optional(wholeNumber(1, 999_999));
const interval = z.enum(['month', 'year'], 'must be month or year');
const givenInterval = optional(z.string('must be month or year').trim().toLowerCase().pipe(interval));
const PAT = { userEmail: 'pat@example.com' };

export const giftRequest = fields({
  ...operatorSubjectFields,
  plan: catalogKey,
  seats: seats.describe("The account's number of members if left out, and at least 1."),
  endsAt: optional(time).describe('When the plan lapses. If left out, it never does.'),
}).meta({ examples: [{ ...PAT, plan: 'early_adopter' }] });
export type GiftRequest = z.output<typeof giftRequest>;

export const planCheckoutRequest = fields({
  ...subjectFields,
  plan: catalogKey,
  interval: givenInterval.describe('`month` if left out, or `year` on a plan that has only that.'),
  seats: seats.describe("On a plan that is sold by the seat. The account's number of members if left out."),
  promoCode: optional(text(500)).describe('A promotion code from Stripe.'),
  trial: optional(flag).describe('False skips the trial.'),
  ...returnFields,
  idempotencyKey,
}).meta({
  examples: [{ ...PAT, plan: 'early_adopter', interval: 'year', returnUrl: 'http://localhost:3000/billing' }],
});
export type PlanCheckoutRequest = z.output<typeof planCheckoutRequest>;

export const planCheckoutAnswer = checkoutAnswer
  .extend({ trialDays: z.int().describe('0 if this checkout has no trial.') })
  .meta({
    id: 'OpenedPlanCheckout',
    examples: [{ checkoutUrl: 'https://checkout.stripe.com/c/pay/cs_test_a1', trialDays: 7 }],
  });
export type PlanCheckoutAnswer = z.output<typeof planCheckoutAnswer>;

const changeFields = { ...subjectFields, plan: optional(catalogKey), interval: givenInterval, seats };

export const previewRequest = fields(changeFields).meta({ examples: [{ ...PAT, plan: 'team' }] });
export type PreviewRequest = z.output<typeof previewRequest>;

export const changeRequest = fields({
  ...changeFields,
  prorationDate: optional(time).describe('That of a preview from the last 10 minutes, to pay exactly its amount.'),
  idempotencyKey,
}).meta({ examples: [{ ...PAT, plan: 'team' }] });
export type ChangeRequest = z.output<typeof changeRequest>;

export const previewAnswer = z
  .object({
    amountDue: z.number().describe('What is charged now. It is 0 for a change that waits.'),
    currency: z.string(),
    immediate: z.boolean().describe('Whether it is an upgrade.'),
    effectiveAt: z.iso.datetime(),
    prorationDate: z.iso.datetime(),
  })
  .meta({
    id: 'ChangePreview',
    examples: [
      {
        amountDue: 6.45,
        currency: 'usd',
        immediate: true,
        effectiveAt: '2031-01-12T09:30:00Z',
        prorationDate: '2031-01-12T09:30:00Z',
      },
    ],
  });
export type PreviewAnswer = z.output<typeof previewAnswer>;

const immediately = optional(flag).describe('End it now, without a refund, and not at the end of the paid term.');
const needless = idempotencyKey.describe('It is not needed: asking for the state that it has changes nothing.');
export const cancelRequest = fields({ ...subjectFields, immediately, idempotencyKey: needless }).meta({
  examples: [PAT],
});
export const operatorCancelRequest = fields({ immediately, idempotencyKey: needless });
export const stateRequest = fields({ ...subjectFields, idempotencyKey: needless }).meta({ examples: [PAT] });
export const resumeRequest = fields({ ...subjectFields, idempotencyKey }).meta({ examples: [PAT] });
export const plainRequest = fields(subjectFields).meta({ examples: [PAT] });

const card = z.object({ brand: z.string(), last4: z.string(), expMonth: z.int(), expYear: z.int() });

export const subscriptionAnswer = z
  .object({
    id: z.uuid(),
    plan: z.string(),
    planVersion: z.int(),
    products: z.array(z.string()).describe('Those that its plan covers.'),
    source: z.enum(['stripe', 'purchase', 'given']),
    interval: interval.nullable().describe('Null on a plan that was given, or bought once.'),
    seats: z.int(),
    status: z.string().describe("Stripe's status, or `purchased`."),
    startedAt: z.iso.datetime(),
    currentPeriodEnd: z.iso.datetime().nullable().describe('The end of the paid term or of the trial.'),
    trialEnd: z.iso.datetime().nullable(),
    cancelAt: z.iso.datetime().nullable().describe('When it ends or ended.'),
    accessUntil: z.iso
      .datetime()
      .nullable()
      .describe('When the plan will lapse, by a cancellation or the end of grace.'),
    scheduledChange: z
      .object({ plan: z.string(), interval: interval.nullable(), seats: z.int(), effectiveAt: z.iso.datetime() })
      .nullable(),
    card: card.nullable(),
  })
  .meta({
    id: 'Subscription',
    examples: [
      {
        id: 'c4a1e9d2-6b7f-4c30-8e15-90d3b2f7a648',
        plan: 'early_adopter',
        planVersion: 1,
        source: 'stripe',
        products: ['talk', 'send'],
        interval: 'month',
        seats: 1,
        status: 'active',
        startedAt: '2031-01-31T09:30:00Z',
        currentPeriodEnd: '2031-02-28T09:30:00Z',
        trialEnd: null,
        cancelAt: null,
        accessUntil: null,
        scheduledChange: null,
        card: { brand: 'visa', last4: '4242', expMonth: 12, expYear: 2036 },
      },
    ],
  });
export type SubscriptionAnswer = z.output<typeof subscriptionAnswer>;

/** A given plan has no paid term, so its month stands for one. */
export function termEndOf({ termEnd, anchorAt }: Subscription, nowMs: number): Date | null {
  return termEnd ?? (anchorAt && new Date(monthFromAnchor(anchorAt.getTime(), nowMs).endMs));
}

export function presentSubscription(subscription: Subscription, catalogs: Catalogs, nowMs: number): SubscriptionAnswer {
  const { key: plan, version: planVersion, products } = catalogs.version(subscription.planVersionId);
  return {
    id: subscription.id,
    plan,
    planVersion,
    seats: subscription.seats,
    status: statusOf(subscription),
    products: [...products.keys()],
    source: subscription.source as SubscriptionAnswer['source'],
    interval: subscription.interval as Interval | null,
    startedAt: isoTime(subscription.startedAt),
    currentPeriodEnd: isLive(subscription) ? isoTimeOrNull(termEndOf(subscription, nowMs)) : null,
    trialEnd: isoTimeOrNull(subscription.trialEnd),
    cancelAt: isoTimeOrNull(subscription.endsAt),
    accessUntil: isoTimeOrNull(lapsesAt(subscription, catalogs.current.graceDays)),
    scheduledChange: scheduledChangeOf(subscription, (id) => catalogs.version(id)),
    card: subscription.card as SubscriptionAnswer['card'],
  };
}
