import { z } from 'zod';
import { subjectFields } from '../accounts/subject-name.js';
import { ERROR_STATUS, type ErrorCode } from '../platform/errors.js';
import { catalogKey, fields, flag, idempotencyKey, mustBe, optional, quantity, time } from '../platform/http/fields.js';
import { fromMicros } from '../platform/money/micros.js';
import { metadata } from './metadata.js';
import type { Receipt } from './metering/report.js';

const MOST_IN_BATCH = 1000;

const aReport = {
  userEmail: 'pat@example.com',
  product: 'talk',
  usageType: 'voice_minute',
  quantity: 1,
  idempotencyKey: 'call-8812',
};

export const usageRequest = fields({
  ...subjectFields,
  product: catalogKey,
  usageType: catalogKey.describe("A meter's `usageType`, or its key."),
  quantity: quantity.describe('Rounded to six decimals. On a gauge it is a change, which may be negative.'),
  metadata: optional(metadata),
  idempotencyKey,
  timestamp: optional(time).describe('When it happened: from 35 days back to 5 minutes ahead.'),
  allowDebt: optional(flag).describe('For what has happened already: record it past a hard limit or the balance.'),
  set: optional(flag).describe('On a gauge: the quantity is the level itself.'),
}).meta({ id: 'UsageReport', examples: [aReport] });
export type UsageRequest = z.output<typeof usageRequest>;

const anAnswer = {
  success: true,
  recorded: true,
  newUsage: 1001,
  limit: 1000,
  remaining: 0,
  isOverage: true,
  chargedCredits: 0.02,
  creditsRemaining: 24.98,
};

export const usageAnswer = z
  .object({
    success: z.literal(true),
    recorded: z.boolean().describe('False on a repeat, and on a `set` dated before the last change.'),
    duplicate: z.literal(true).optional().describe('The idempotency key had been used, and this is the first answer.'),
    newUsage: z.number().describe("The period's total, or a gauge's level."),
    limit: z.number().describe('-1 for no limit.'),
    remaining: z.number().describe('9007199254740991 without a limit.'),
    isOverage: z.boolean(),
    chargedCredits: z.number(),
    creditsRemaining: z.number(),
  })
  .meta({ id: 'UsageAnswer', examples: [anAnswer] });
export type UsageAnswer = z.output<typeof usageAnswer>;

export const batchRequest = fields({
  ...subjectFields,
  // Each report is validated by itself, so that a bad one affects only its own result.
  events: z
    .array(z.unknown().meta({ $ref: '#/components/schemas/UsageReport' }), mustBe('a list of reports'))
    .max(MOST_IN_BATCH, `must have at most ${MOST_IN_BATCH} reports`)
    .describe("Reports, each with its subject. One that names none is about the request's subject."),
  idempotencyKey: idempotencyKey.describe('Gives each report that has no key one made of this and its position.'),
  async: optional(flag).describe(
    'Store it and answer 202. The worker meters it with `allowDebt`, dated at its arrival.',
  ),
}).meta({ examples: [{ events: [aReport] }] });
export type BatchRequest = z.output<typeof batchRequest>;

const failedReport = z.looseObject({
  success: z.literal(false),
  status: z.int().describe('The HTTP status that the report would have got by itself.'),
  error: z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]),
  message: z.string(),
});

export const batchAnswer = z
  .object({ results: z.array(z.union([usageAnswer, failedReport])).describe('One for each report, in order.') })
  .meta({ id: 'UsageBatchAnswer', examples: [{ results: [anAnswer] }] });
export type BatchAnswer = z.output<typeof batchAnswer>;

const A_BATCH_ID = '1f0c5e7a-8d23-4b96-a4e1-6c9b3d7f2a50';

export const queuedBatchAnswer = z
  .object({ batchId: z.uuid() })
  .meta({ id: 'QueuedUsageBatch', examples: [{ batchId: A_BATCH_ID }] });

export const storedBatchAnswer = queuedBatchAnswer
  .extend({
    status: z.enum(['pending', 'completed']),
    size: z.int(),
    receivedAt: z.iso.datetime(),
    completedAt: z.iso.datetime().nullable(),
    results: batchAnswer.shape.results.nullable(),
  })
  .meta({
    id: 'StoredUsageBatch',
    examples: [
      {
        batchId: A_BATCH_ID,
        status: 'completed',
        size: 1,
        receivedAt: '2031-01-12T09:30:00Z',
        completedAt: '2031-01-12T09:30:01Z',
        results: [anAnswer],
      },
    ],
  });
export type StoredBatchAnswer = z.output<typeof storedBatchAnswer>;

export function presentLimit(limit: bigint | null): number {
  return limit === null ? -1 : fromMicros(limit);
}

/** Without a limit it is the largest exact number, so that a caller's `remaining > 0` stays right. */
export function presentRemaining(remaining: bigint | null): number {
  return remaining === null ? Number.MAX_SAFE_INTEGER : fromMicros(remaining);
}

export function presentReceipt(receipt: Receipt, isRepeat: boolean): UsageAnswer {
  const { usageAfter, included } = receipt;
  return {
    success: true,
    recorded: !isRepeat && receipt.kind !== 'ignored',
    duplicate: isRepeat || undefined,
    newUsage: fromMicros(usageAfter),
    limit: presentLimit(included),
    remaining: presentRemaining(receipt.remaining),
    isOverage: included !== null && usageAfter > included,
    chargedCredits: fromMicros(receipt.chargedMicros),
    creditsRemaining: fromMicros(receipt.balanceAfterMicros),
  };
}
