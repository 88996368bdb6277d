import { z } from 'zod';
import type { StripeEvent } from '../../generated/prisma/client.js';
import { isoTime, isoTimeOrNull } from '../../platform/clock.js';
import { fields, mustBe, optional } from '../../platform/http/fields.js';
import { pageFields } from '../../platform/http/paging.js';

const FILTERS = ['pending', 'synced', 'ignored', 'failed', 'failing'] as const;

export const stripeEventQuery = fields({
  status: optional(z.enum(FILTERS, mustBe(`one of ${FILTERS.join(', ')}`))).describe(
    '`failing` gives the failed ones, and the pending ones that have failed before.',
  ),
  ...pageFields,
});
export type StripeEventQuery = z.output<typeof stripeEventQuery>;

export const stripeEventAnswer = z
  .object({
    id: z.string(),
    type: z.string(),
    objectId: z.string().nullable(),
    customerId: z.string().nullable(),
    status: z
      .string()
      .describe('`pending`, `synced`, `ignored` (no account has its customer) or `failed` (out of attempts).'),
    failures: z.int(),
    lastError: z.string().nullable(),
    receivedAt: z.iso.datetime(),
    nextAttemptAt: z.iso.datetime().nullable(),
  })
  .meta({
    id: 'StripeEvent',
    examples: [
      {
        id: 'evt_1a2b3c',
        type: 'invoice.paid',
        objectId: 'in_1a2b3c',
        customerId: 'cus_1a2b3c',
        status: 'pending',
        failures: 3,
        lastError: 'Stripe is away or busy. Try again shortly.',
        receivedAt: '2031-01-12T09:30:00Z',
        nextAttemptAt: '2031-01-12T09:31:00Z',
      },
    ],
  });
export type StripeEventAnswer = z.output<typeof stripeEventAnswer>;

export function presentEvent(event: StripeEvent): StripeEventAnswer {
  const { id, type, objectId, customerId, status, failures, lastError, receivedAt, dueAt } = event;
  const times = { receivedAt: isoTime(receivedAt), nextAttemptAt: isoTimeOrNull(dueAt) };
  return { id, type, objectId, customerId, status, failures, lastError, ...times };
}
