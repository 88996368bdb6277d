import { z } from 'zod';
import { subjectFields } from '../../accounts/subject-name.js';
import { isoTime, SECOND_MS } from '../../platform/clock.js';
import { catalogKey, fields, idempotencyKey, optional, quantity, wholeNumber } from '../../platform/http/fields.js';
import { fromMicros } from '../../platform/money/micros.js';
import { metadata } from '../metadata.js';
import type { Hold } from '../metering/report.js';
import { LONGEST_HOLD_MS } from '../metering/spend-room.js';

export const DEFAULT_TTL_SECONDS = 15 * 60;
const amount = quantity.refine((micros) => micros >= 0n, 'must not be negative');

export const holdRequest = fields({
  ...subjectFields,
  product: catalogKey,
  usageType: catalogKey,
  quantity: amount.describe('The most that the work is expected to use.'),
  ttlSeconds: optional(wholeNumber(1, LONGEST_HOLD_MS / SECOND_MS)).describe(
    'How long it lasts: 15 minutes if left out, a day at most.',
  ),
  idempotencyKey,
  settlementKey: idempotencyKey.describe(
    'The idempotency key of its settlement. A report with that key is the same usage, and only the first counts.',
  ),
}).meta({ examples: [{ userEmail: 'pat@example.com', product: 'talk', usageType: 'voice_minute', quantity: 20 }] });
export type HoldRequest = z.output<typeof holdRequest>;

const needless = idempotencyKey.describe('It is not needed: a hold is closed only once.');

export const settleRequest = fields({
  ...subjectFields,
  quantity: amount.describe('What was used. It may be more than was held.'),
  metadata: optional(metadata),
  idempotencyKey: needless,
}).meta({ examples: [{ quantity: 12 }] });
export type SettleRequest = z.output<typeof settleRequest>;

export const releaseRequest = fields({
  ...subjectFields,
  quantity: optional(amount).describe('It is not needed: all that was held is released, and nothing is recorded.'),
  idempotencyKey: needless,
});

const status = z.enum(['open', 'settled', 'released', 'expired']);

export const holdAnswer = z
  .object({
    id: z.uuid(),
    product: z.string(),
    meter: z.string(),
    quantity: z.number(),
    status,
    expiresAt: z.iso.datetime(),
  })
  .meta({
    id: 'Hold',
    examples: [
      {
        id: '6f2a8d41-0c7b-4e95-b3a6-52d9e1f4c087',
        product: 'talk',
        meter: 'voice_minutes',
        quantity: 20,
        status: 'open',
        expiresAt: '2031-01-12T09:45:00Z',
      },
    ],
  });
export type HoldAnswer = z.output<typeof holdAnswer>;

export function presentHold({ id, product, meter, quantity, status, expiresMs }: Hold): HoldAnswer {
  return { id, product, meter, quantity: fromMicros(quantity), status, expiresAt: isoTime(expiresMs) };
}
