import { z } from 'zod';
import { userAnswer } from '../../accounts/directory/directory.dto.js';
import { creditsAnswer, transactionAnswer } from '../../credits/credits.dto.js';
import { dealsAnswer } from '../../entitlements/deals/deals.dto.js';
import { entitlementAnswer } from '../../entitlements/entitlements.dto.js';
import { AN_ID } from '../../events/payload.js';
import { catalogKey, fields, mustBe, optional, text, wholeNumber } from '../../platform/http/fields.js';
import { pageFields, timeCursor } from '../../platform/http/paging.js';

export const exampleOf = (schema: z.ZodType): object => (schema.meta()?.examples as [object])[0];

const kind = z.enum(['user', 'org'], mustBe('user or org'));

export const accountQuery = fields({
  search: optional(z.preprocess((given) => given || null, text(255).nullable())).describe(
    "A part of an email, or of an organisation's name or slug. Or a whole id: the hub's, the sign-in provider's or Stripe's.",
  ),
  kind: optional(kind),
  plan: optional(catalogKey).describe('Only those with a subscription, purchase or gift of it that has not ended.'),
  planVersion: optional(wholeNumber(1, 1_000_000)).describe('Of `plan`.'),
  limit: pageFields.limit,
  cursor: timeCursor,
}).refine(({ plan, planVersion }) => plan !== undefined || planVersion === undefined, {
  path: ['plan'],
  error: 'is required with planVersion',
});
export type AccountQuery = z.output<typeof accountQuery>;

const heading = {
  id: z.uuid().describe('Also the id of its user or organisation.'),
  kind,
  name: z.string().nullable().describe("An organisation's name, or a user's email or else `userId`. Null once erased."),
  closedAt: z.iso.datetime().nullable().describe('When its user was erased, or its organisation deleted.'),
  createdAt: z.iso.datetime(),
};
const aHeading = {
  id: AN_ID,
  kind: 'user',
  name: 'pat@example.com',
  closedAt: null,
  createdAt: '2031-01-01T09:30:00Z',
};

export const accountSummary = z
  .object({
    ...heading,
    balance: z.number(),
    plans: z
      .array(z.object({ plan: z.string(), planVersion: z.int(), status: z.string() }))
      .describe('Its subscriptions, purchases and given plans that have not ended.'),
  })
  .meta({
    id: 'AccountSummary',
    examples: [{ ...aHeading, balance: 24.98, plans: [{ plan: 'early_adopter', planVersion: 1, status: 'active' }] }],
  });
export type AccountSummary = z.output<typeof accountSummary>;

export const accountAnswer = z
  .object({
    ...heading,
    user: userAnswer.nullable(),
    org: z.object({ slug: z.string() }).nullable(),
    stripe: z
      .object({
        customerId: z.string(),
        url: z.url().nullable().describe("The customer in Stripe's test or live dashboard. Null in the sandbox."),
      })
      .nullable()
      .describe('Null until its first checkout.'),
    credits: creditsAnswer,
    products: z.record(z.string(), entitlementAnswer),
    deals: dealsAnswer.shape.data,
  })
  .meta({
    id: 'AccountRecord',
    examples: [
      {
        ...aHeading,
        user: exampleOf(userAnswer),
        org: null,
        credits: exampleOf(creditsAnswer),
        stripe: { customerId: 'cus_1a2b3c', url: 'https://dashboard.stripe.com/customers/cus_1a2b3c' },
        products: { talk: exampleOf(entitlementAnswer) },
        deals: [],
      },
    ],
  });
export type AccountAnswer = z.output<typeof accountAnswer>;

export const depositAnswer = transactionAnswer
  .pick({ id: true, kind: true, amount: true, createdAt: true })
  .extend({
    paymentId: z.string().describe("Stripe's."),
    refunded: z.number().describe('In credits, as are the next two.'),
    disputed: z.number(),
    refundable: z.number(),
  })
  .meta({
    id: 'Deposit',
    examples: [
      {
        id: AN_ID,
        kind: 'deposit',
        amount: 25,
        createdAt: '2031-01-12T09:30:00Z',
        paymentId: 'pi_3Qx7Lm',
        refunded: 10,
        disputed: 0,
        refundable: 15,
      },
    ],
  });
export type DepositAnswer = z.output<typeof depositAnswer>;
