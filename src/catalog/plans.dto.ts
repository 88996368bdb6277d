// The catalog as a pricing page needs it.
import { z } from 'zod';
import { fromMicros } from '../platform/money/micros.js';
import type { Catalog, PlanVersion } from './catalog.js';
import { listedPrice, type Rate } from './rate.js';

export const rateAnswer = z.object({
  model: z.enum(['flat', 'graduated', 'volume']),
  per: z.number().describe('How many units a price is for.'),
  tiers: z.array(z.object({ upTo: z.number().nullable(), price: z.number() })).describe('A flat rate has one.'),
});

export const planAnswer = z.object({
  key: z.string(),
  version: z.int(),
  name: z.string(),
  rank: z.int(),
  description: z.string().nullable(),
  highlights: z.array(z.string()).readonly(),
  featured: z.boolean(),
  price: z.object({ month: z.number(), year: z.number(), once: z.number() }).partial(),
  trialDays: z.int(),
  trialNeedsCard: z.boolean(),
  members: z.union([z.int(), z.literal('per_seat')]).describe('-1 for no limit.'),
  overage: z.object({ pay: z.enum(['credits', 'invoice']), rates: z.record(z.string(), rateAnswer) }).nullable(),
  products: z.record(
    z.string(),
    z.object({
      limits: z.record(z.string(), z.number()).describe('-1 for no limit.'),
      features: z.array(z.string()).readonly(),
      values: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
    }),
  ),
});

const aPlan = {
  key: 'early_adopter',
  version: 1,
  name: 'Early Adopter',
  rank: 10,
  description: null,
  highlights: [],
  featured: false,
  price: { month: 19, year: 190 },
  trialDays: 7,
  trialNeedsCard: true,
  members: 5,
  overage: {
    pay: 'credits',
    rates: { voice_minutes: { model: 'flat', per: 1, tiers: [{ upTo: null, price: 0.02 }] } },
  },
  products: { talk: { limits: { voice_minutes: 1000 }, features: ['call_recording'], values: { retention_days: 30 } } },
};

export const plansAnswer = z
  .object({
    data: z.array(planAnswer).describe('The plans that are for sale or are a default, lowest rank first.'),
    nextCursor: z.string().nullable(),
    brand: z.object({
      name: z.string(),
      url: z.url().nullable(),
      color: z.string(),
      supportEmail: z.string().nullable(),
      signInUrl: z.url().nullable(),
    }),
    currency: z.string(),
    lowBalance: z.number().describe('The balance below which credits count as low.'),
    creditAmounts: z.array(z.number()).describe('The deposits that a customer may choose from.'),
    products: z.record(z.string(), z.object({ name: z.string(), defaultPlan: z.string().nullable() })),
    meters: z.record(
      z.string(),
      z.object({ name: z.string(), usageType: z.string(), kind: z.enum(['counter', 'gauge']) }),
    ),
  })
  .meta({
    id: 'Plans',
    examples: [
      {
        data: [aPlan],
        nextCursor: null,
        currency: 'usd',
        lowBalance: 1,
        creditAmounts: [10, 25],
        brand: { name: 'Example', url: 'https://example.com', color: '#0b7a5c', supportEmail: null, signInUrl: null },
        products: { talk: { name: 'Talk', defaultPlan: 'free' } },
        meters: { voice_minutes: { name: 'Voice minutes', usageType: 'voice_minute', kind: 'counter' } },
      },
    ],
  });
export type PlansAnswer = z.output<typeof plansAnswer>;

export interface PlansRequest {
  product?: string;
  limit?: number;
  cursor?: bigint;
}

/** A plan without a price that is no default is an operator's to give, and stays off the public list. */
export function presentPlans(catalog: Catalog, { product, limit = Infinity, cursor = 0n }: PlansRequest): PlansAnswer {
  const products = new Map([...catalog.products].filter(([, { isRetired }]) => !isRetired));
  const defaults = new Set([...products.values()].map(({ defaultPlan }) => defaultPlan));
  const listed = [...catalog.plans.values()]
    .filter((plan) => defaults.has(plan) || Object.keys(plan.priceMicros).length > 0)
    .filter((plan) => product === undefined || plan.products.has(product));
  const end = Number(cursor) + limit;
  return {
    data: listed.slice(Number(cursor), end).map((plan) => presentPlan(plan, catalog)),
    nextCursor: end < listed.length ? String(end) : null,
    brand: catalog.brand,
    currency: catalog.currency,
    lowBalance: fromMicros(catalog.credits.lowBalanceMicros),
    creditAmounts: catalog.credits.amountsMicros.map(fromMicros),
    products: recordOf(products, ({ name, defaultPlan }) => ({ name, defaultPlan: defaultPlan?.key ?? null })),
    meters: recordOf(catalog.meters, ({ name, usageType, kind }) => ({ name, usageType, kind })),
  };
}

export function presentPlan(plan: PlanVersion, catalog: Catalog): z.output<typeof planAnswer> {
  const { key, version, name, rank, trialDays, trialNeedsCard, overage } = plan;
  return {
    key,
    version,
    name,
    rank,
    ...(catalog.listings.get(key) ?? { description: null, highlights: [], featured: false }),
    price: recordOf(new Map(Object.entries(plan.priceMicros)), fromMicros),
    trialDays,
    trialNeedsCard,
    members: plan.members ?? -1,
    overage: overage && { pay: overage.pay, rates: recordOf(overage.rates, presentRate) },
    products: recordOf(plan.products, ({ limits, features, values }) => ({
      limits: recordOf(limits, (limit) => (limit === null ? -1 : fromMicros(limit))),
      features,
      values,
    })),
  };
}

export function presentRate({ model, perMicros, tiers }: Rate): z.output<typeof rateAnswer> {
  return {
    model,
    per: fromMicros(perMicros),
    tiers: tiers.map((tier) => ({
      upTo: tier.upToMicros === null ? null : fromMicros(tier.upToMicros),
      price: listedPrice(tier),
    })),
  };
}

function recordOf<From, To>(entries: ReadonlyMap<string, From>, convert: (entry: From) => To): Record<string, To> {
  return Object.fromEntries([...entries].map(([key, entry]) => [key, convert(entry)]));
}
