import { z } from 'zod';
import { subjectFields } from '../../accounts/subject-name.js';
import { catalogKey, fields, mustBe, optional, queryFlag, time } from '../../platform/http/fields.js';
import { pageFields, timeCursor } from '../../platform/http/paging.js';
import { BUCKET_SIZES, LONGEST_RANGE_DAYS } from './buckets.js';

const filterFields = {
  ...subjectFields,
  product: optional(catalogKey).describe("All of the caller's products if left out."),
  usageType: optional(catalogKey).describe('Every meter if left out.'),
};

export const historyQuery = fields({
  ...filterFields,
  from: optional(time).describe('Included. If left out, the start of the bucket 30 days before `to`.'),
  to: optional(time).describe('Excluded. If left out, the end of today in UTC.'),
  groupBy: optional(z.enum(BUCKET_SIZES, mustBe('hour, day or month'))).describe(
    `\`day\` if left out. The longest range in days: ${Object.entries(LONGEST_RANGE_DAYS)
      .map(([size, days]) => `${days} by ${size}`)
      .join(', ')}.`,
  ),
  byMember: optional(queryFlag).describe("Adds each member's part of each meter."),
});
export type HistoryQuery = z.output<typeof historyQuery>;

export const usageEventsQuery = fields({
  ...filterFields,
  from: optional(time).describe('Included.'),
  to: optional(time).describe('Excluded.'),
  limit: pageFields.limit,
  cursor: timeCursor,
});
export type UsageEventsQuery = z.output<typeof usageEventsQuery>;

const member = z
  .object({ id: z.uuid(), userId: z.string().nullable(), email: z.string().nullable() })
  .nullable()
  .describe('Null where no user was named.');
export type Member = z.output<typeof member>;

const costs = {
  charged: z.number().describe('Taken from credits.'),
  accrued: z.number().describe('Run up for an invoice. Negative where a volume rate lowered the total.'),
};
const totals = { quantity: z.number().describe("A counter's sum, or a gauge's peak."), reports: z.int(), ...costs };

const meterHistory = z.object({
  product: z.string(),
  meter: z.string(),
  usageType: z.string(),
  kind: z.enum(['counter', 'gauge']),
  ...totals,
  buckets: z.array(z.object({ start: z.iso.datetime(), ...totals })).describe('Oldest first, the empty ones too.'),
  members: z
    .array(
      z.object({
        member,
        ...totals,
        quantity: z.number().nullable().describe('Null for a gauge, whose level belongs to the whole account.'),
      }),
    )
    .optional()
    .describe('With `byMember`.'),
});
export type MeterHistory = z.output<typeof meterHistory>;

const aMeter = { product: 'talk', meter: 'voice_minutes', usageType: 'voice_minute' };
const someTotals = { quantity: 31, reports: 4, charged: 0.04, accrued: 0 };

export const historyAnswer = z
  .object({
    from: z.iso.datetime(),
    to: z.iso.datetime(),
    groupBy: z.enum(BUCKET_SIZES),
    currency: z.string(),
    ...costs,
    meters: z.array(meterHistory).describe('Those that had a report or a level in the range.'),
  })
  .meta({
    id: 'UsageHistory',
    examples: [
      {
        from: '2031-01-01T00:00:00Z',
        to: '2031-02-01T00:00:00Z',
        groupBy: 'month',
        currency: 'usd',
        charged: 0.04,
        accrued: 0,
        meters: [
          { ...aMeter, kind: 'counter', ...someTotals, buckets: [{ start: '2031-01-01T00:00:00Z', ...someTotals }] },
        ],
      },
    ],
  });
export type HistoryAnswer = z.output<typeof historyAnswer>;

export const usageEventAnswer = z
  .object({
    id: z.uuid().describe('The `causeId` of its ledger entry, if it was charged.'),
    kind: z
      .enum(['count', 'change', 'set', 'ignored', 'carry'])
      .describe('`ignored` is an outdated `set`, and `carry` is a level that entered a new month.'),
    product: z.string(),
    meter: z.string(),
    usageType: z.string(),
    quantity: z.number().describe('As reported.'),
    usageAfter: z.number().describe("The period's total, or the gauge's level."),
    ...costs,
    member,
    idempotencyKey: z.string().nullable(),
    metadata: z.record(z.string(), z.unknown()).nullable(),
    timestamp: z.iso.datetime(),
    recordedAt: z.iso.datetime(),
  })
  .meta({
    id: 'UsageEvent',
    examples: [
      {
        id: '5d1c7f0a-9b34-4e62-a1c8-2f6b0e93d7a4',
        kind: 'count',
        ...aMeter,
        quantity: 3,
        usageAfter: 31,
        charged: 0.04,
        accrued: 0,
        member: null,
        idempotencyKey: 'call-81',
        metadata: { room: 'standup' },
        timestamp: '2031-01-12T09:30:00Z',
        recordedAt: '2031-01-12T09:30:00Z',
      },
    ],
  });
export type UsageEventAnswer = z.output<typeof usageEventAnswer>;
