import { z } from 'zod';
import { subjectFields } from '../accounts/subject-name.js';
import { catalogKey, fields, optional, time, wholeNumber } from '../platform/http/fields.js';

export const giftRequest = fields({
  ...subjectFields,
  plan: catalogKey,
  seats: optional(wholeNumber(1, 1_000_000)).describe("The account's number of members if left out, and at least 1."),
  endsAt: optional(time).describe('When the plan lapses. If left out, it never does.'),
}).meta({ examples: [{ userEmail: 'pat@example.com', plan: 'early_adopter' }] });
export type GiftRequest = z.output<typeof giftRequest>;

export const subscriptionAnswer = z
  .object({
    id: z.uuid(),
    plan: z.string(),
    planVersion: z.int(),
    status: z.string(),
    seats: z.int(),
    startedAt: z.iso.datetime(),
    currentPeriodEnd: z.iso.datetime().nullable(),
    cancelAt: z.iso.datetime().nullable().describe('When it ends or ended.'),
  })
  .meta({
    id: 'Subscription',
    examples: [
      {
        ...{ id: 'c4a1e9d2-6b7f-4c30-8e15-90d3b2f7a648', plan: 'early_adopter', planVersion: 1, status: 'active' },
        ...{ seats: 1, startedAt: '2031-01-31T09:30:00Z', currentPeriodEnd: '2031-02-28T09:30:00Z', cancelAt: null },
      },
    ],
  });
export type SubscriptionAnswer = z.output<typeof subscriptionAnswer>;
