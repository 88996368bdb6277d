import { z } from 'zod';
import { subjectFields } from '../accounts/subject-name.js';
import { autoReloadAnswer, NO_AUTO_RELOAD } from '../credits/credits.dto.js';
import { catalogKey, fields, optional, quantity, text } from '../platform/http/fields.js';

export const entitlementRequest = fields({
  ...subjectFields,
  product: catalogKey,
  feature: optional(text(200)).describe('Does the plan have this feature?'),
  minPlan: optional(catalogKey).describe('Does the plan rank at least as high as this one?'),
  usageType: optional(catalogKey).describe('Would a report of this usage be accepted?'),
  quantity: optional(quantity).describe('Of `usageType`; 1 if left out.'),
})
  .refine(({ usageType, quantity }) => usageType !== undefined || quantity === undefined, {
    path: ['usageType'],
    error: 'is required with quantity',
  })
  .meta({ examples: [{ userEmail: 'pat@example.com', product: 'talk', usageType: 'voice_minute', quantity: 5 }] });
export type EntitlementRequest = z.output<typeof entitlementRequest>;

const reason = z.enum([
  'no_subscription',
  'expired',
  'feature_not_in_plan',
  'plan_too_low',
  'limit_exceeded',
  'insufficient_credits',
  'spend_cap_reached',
]);
export type Reason = z.output<typeof reason>;

const byMeter = z.record(z.string(), z.number());

const anEntitlement = {
  hasAccess: true,
  plan: 'early_adopter',
  rank: 10,
  status: 'active',
  allowed: true,
  reason: null,
  accessUntil: null,
  trialEnd: null,
  limits: { api_calls: 10000, voice_minutes: 1000 },
  usage: { api_calls: 2500, voice_minutes: 150 },
  remaining: { api_calls: 7500, voice_minutes: 850 },
  credits: { balance: 25, currency: 'usd' },
  overageAllowed: true,
  overageRates: { api_calls: 0.001, voice_minutes: 0.02 },
  features: ['call_recording'],
  values: { retention_days: 30 },
};

export const entitlementAnswer = z
  .object({
    hasAccess: z.boolean().describe('Whether the account has any plan for the product.'),
    plan: z.string().nullable(),
    rank: z.int().nullable().describe("The plan's. An admin user's is above all."),
    status: z.string().nullable().describe("`free`, `purchased`, `admin`, or the subscription's Stripe status."),
    allowed: z.boolean().describe('The answer to all the questions that were asked.'),
    reason: reason.nullable(),
    requiredPlan: z.string().optional().describe('The lowest plan that would lift the refusal, if any would.'),
    requiredAmount: z.number().optional().describe('What the usage would cost, when money is the reason.'),
    upgradeUrl: z.url().optional().describe('With `creditsUrl`, on a refusal.'),
    creditsUrl: z.url().optional(),
    accessUntil: z.iso.datetime().nullable().describe('When the plan will lapse.'),
    trialEnd: z.iso.datetime().nullable(),
    limits: byMeter.describe('-1 for no limit.'),
    usage: byMeter,
    remaining: byMeter.describe('9007199254740991 without a limit.'),
    credits: z.object({ balance: z.number(), currency: z.string() }),
    overageAllowed: z.boolean(),
    overageRates: byMeter.describe('The price of the next single unit above the limit.'),
    features: z.array(z.string()).readonly(),
    values: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
    orgId: z
      .uuid()
      .optional()
      .describe("With `role` and `permissions`, when a user acts on an organisation's account."),
    role: z.string().optional(),
    permissions: z.array(z.string()).optional(),
  })
  .meta({ id: 'Entitlement', examples: [anEntitlement] });
export type Entitlement = z.output<typeof entitlementAnswer>;

export const entitlementsAnswer = z
  .object({ products: z.record(z.string(), entitlementAnswer).describe('Each product that the caller speaks for.') })
  .meta({ id: 'Entitlements', examples: [{ products: { talk: anEntitlement } }] });
export type EntitlementsAnswer = z.output<typeof entitlementsAnswer>;

export const limitsRequest = fields({ ...subjectFields, product: catalogKey });
export type LimitsRequest = z.output<typeof limitsRequest>;

export const limitsAnswer = z
  .object({
    plan: z.string().nullable(),
    billingPeriod: z.object({ start: z.iso.datetime(), end: z.iso.datetime().describe("The period's last second.") }),
    limits: z.record(z.string(), z.object({ included: z.number(), used: z.number(), remaining: z.number() })),
    overageThisPeriod: byMeter.describe('Units above the limit by meter, and in `creditsUsed` what they were charged.'),
    accruedThisPeriod: z.number().describe('The money run up on a plan that pays its overage by invoice.'),
    credits: z.object({ balance: z.number(), autoReload: autoReloadAnswer }),
  })
  .meta({
    id: 'Limits',
    examples: [
      {
        plan: 'early_adopter',
        billingPeriod: { start: '2031-01-01T00:00:00Z', end: '2031-01-31T23:59:59Z' },
        limits: { voice_minutes: { included: 1000, used: 150, remaining: 850 } },
        overageThisPeriod: { voice_minutes: 0, creditsUsed: 0 },
        accruedThisPeriod: 0,
        credits: { balance: 25, autoReload: NO_AUTO_RELOAD },
      },
    ],
  });
export type Limits = z.output<typeof limitsAnswer>;
