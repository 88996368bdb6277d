import { z } from 'zod';
import { AN_ID } from '../../events/payload.js';
import { catalogKey, fields, flag, optional, wholeNumber } from '../../platform/http/fields.js';

const named = { key: z.string(), name: z.string() };

const version = z.object({
  version: z.int(),
  name: z.string(),
  price: z.object({ month: z.number(), year: z.number(), once: z.number() }).partial(),
  subscribers: z
    .int()
    .describe('Subscriptions, purchases and given plans that have not ended. A default plan needs none.'),
});

export const catalogAnswer = z
  .object({
    revision: z.int(),
    appliedAt: z.iso.datetime(),
    currency: z.string(),
    isInStripe: z.boolean().describe('False while a product or a price has yet to reach Stripe.'),
    products: z.array(
      z.object({
        ...named,
        retired: z.boolean(),
        meters: z.array(z.object(named)).describe('Those that any plan version has for it.'),
      }),
    ),
    plans: z.array(
      z.object({
        ...named,
        retired: z.boolean(),
        perSeat: z.boolean().describe('Whether its newest version is priced by the seat.'),
        subscribers: z.int(),
        versions: z.array(version).describe('Oldest first.'),
      }),
    ),
  })
  .meta({
    id: 'CatalogOverview',
    examples: [
      {
        revision: 1,
        appliedAt: '2031-01-12T09:30:00Z',
        currency: 'usd',
        isInStripe: true,
        products: [{ key: 'talk', name: 'Talk', retired: false, meters: [{ key: 'api_calls', name: 'API calls' }] }],
        plans: [
          {
            key: 'team',
            name: 'Team',
            retired: false,
            perSeat: true,
            subscribers: 12,
            versions: [{ version: 1, name: 'Team', price: { month: 29, year: 290 }, subscribers: 12 }],
          },
        ],
      },
    ],
  });
export type CatalogAnswer = z.output<typeof catalogAnswer>;

export const migrationRequest = fields({
  plan: catalogKey,
  fromVersion: optional(wholeNumber(1, 1_000_000)).describe('Move only those on this version.'),
  dryRun: optional(flag).describe('Change nothing, and do not ask Stripe.'),
}).meta({ examples: [{ plan: 'team', dryRun: true }] });
export type MigrationRequest = z.output<typeof migrationRequest>;

const subscriber = z.object({ subscriptionId: z.uuid(), accountId: z.uuid(), fromVersion: z.int() });

export const migrationAnswer = z
  .object({
    plan: z.string(),
    toVersion: z.int(),
    dryRun: z.boolean(),
    moved: z.array(subscriber),
    failed: z.array(subscriber.extend({ message: z.string() })).describe('They keep their version.'),
  })
  .meta({
    id: 'PlanMigration',
    examples: [
      {
        plan: 'team',
        toVersion: 2,
        dryRun: true,
        moved: [{ subscriptionId: AN_ID, accountId: AN_ID, fromVersion: 1 }],
        failed: [],
      },
    ],
  });
export type MigrationAnswer = z.output<typeof migrationAnswer>;
