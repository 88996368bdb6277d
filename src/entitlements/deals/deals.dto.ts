import { z } from 'zod';
import { operatorSubjectFields } from '../../accounts/subject-name.js';
import { decimal, key, name, named } from '../../catalog/catalog-fields.js';
import { rateAnswer } from '../../catalog/plans.dto.js';
import { LARGEST_LIMIT, rateSchema } from '../../catalog/rate.js';
import type { Deal } from '../../generated/prisma/client.js';
import { isoTime, isoTimeOrNull } from '../../platform/clock.js';
import { catalogKey, fields, flag, mustBe, optional, time, verbatim } from '../../platform/http/fields.js';
import { MICROS_SCALE } from '../../platform/money/micros.js';
import type { DealTerms } from '../../subscriptions/in-force/deal.js';

const limit = z
  .preprocess(
    (given) => (String(given) === '-1' ? 'unlimited' : given),
    decimal({ decimals: MICROS_SCALE, most: LARGEST_LIMIT, or: 'unlimited' }),
  )
  .transform((amount) => (amount === 'unlimited' ? null : amount));

const features = z.union(
  [
    z
      .array(name)
      .max(200)
      .transform((names) => Object.fromEntries(names.map((one) => [one, true]))),
    named(name, flag),
  ],
  mustBe('a list of features, or names with true or false'),
);

const value = z.union(
  [z.literal(''), verbatim(2000), z.number(), z.boolean()],
  mustBe('text, a number, true or false'),
);
const rate = z.preprocess((given) => (typeof given === 'object' ? given : { price: given }), rateSchema);

export const dealRequest = fields({
  ...operatorSubjectFields,
  product: catalogKey,
  limits: optional(named(key, limit)).describe('By meter. -1 or "unlimited" is no limit.'),
  features: optional(features).describe("A list adds to the plan's. Names with false take away."),
  values: optional(named(name, value)),
  rates: optional(named(key, rate)).describe('By meter, as the catalog writes them, or one price for each unit.'),
  endsAt: optional(time),
}).meta({ examples: [{ userEmail: 'pat@example.com', product: 'talk', limits: { voice_minutes: 5000 } }] });
export type DealRequest = z.output<typeof dealRequest>;

export const dealsAnswer = z
  .object({
    data: z
      .array(
        z.object({
          product: z.string(),
          limits: z.record(z.string(), z.number()).describe('-1 for no limit.'),
          features: z.record(z.string(), z.boolean()),
          values: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
          rates: z.record(z.string(), rateAnswer),
          startsAt: z.iso.datetime(),
          endsAt: z.iso.datetime().nullable(),
        }),
      )
      .describe("The account's deals that are in force."),
    nextCursor: z.null(),
  })
  .meta({
    id: 'Deals',
    examples: [
      {
        data: [
          {
            product: 'talk',
            limits: { voice_minutes: 5000 },
            features: {},
            values: {},
            rates: {},
            startsAt: '2031-01-12T09:30:00Z',
            endsAt: null,
          },
        ],
        nextCursor: null,
      },
    ],
  });
export type DealsAnswer = z.output<typeof dealsAnswer>;

export function presentDeal({ product, terms, startsAt, endsAt }: Deal): DealsAnswer['data'][number] {
  const { limits, features, values, rates } = terms as unknown as DealTerms;
  const shownRates = Object.entries(rates).map(([meter, { model, per, tiers }]) => {
    const shown = tiers.map(({ upTo, price }) => ({ upTo: upTo === null ? null : Number(upTo), price: Number(price) }));
    return [meter, { model, per: Number(per), tiers: shown }] as const;
  });
  return {
    product,
    features,
    values,
    startsAt: isoTime(startsAt),
    endsAt: isoTimeOrNull(endsAt),
    limits: Object.fromEntries(Object.entries(limits).map(([meter, amount]) => [meter, Number(amount ?? -1)])),
    rates: Object.fromEntries(shownRates),
  };
}
