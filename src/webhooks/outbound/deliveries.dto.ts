import { z } from 'zod';
import { eventType } from '../../events/event-filter.js';
import type { WebhookAttempt, WebhookDelivery } from '../../generated/prisma/client.js';
import { isoTime, isoTimeOrNull } from '../../platform/clock.js';
import { fields, optional, time } from '../../platform/http/fields.js';
import { pageFields } from '../../platform/http/paging.js';

const status = z.enum(['pending', 'succeeded', 'failed'], 'must be pending, succeeded or failed');

export const deliveryQuery = fields({ status: optional(status), ...pageFields });
export type DeliveryQuery = z.output<typeof deliveryQuery>;

export const testRequest = fields({
  type: optional(eventType).describe('`webhook.test` if left out. Any other has example data.'),
}).meta({ examples: [{ type: 'credits.low' }] });
export type TestRequest = z.output<typeof testRequest>;

export const replayRequest = fields({ since: time }).meta({ examples: [{ since: '2031-01-10T00:00:00Z' }] });
export type ReplayRequest = z.output<typeof replayRequest>;

export const replayAnswer = z
  .object({ queued: z.int().describe('How many events will be sent.') })
  .meta({ id: 'WebhookReplay', examples: [{ queued: 42 }] });
export type ReplayAnswer = z.output<typeof replayAnswer>;

export const deliveryAnswer = z
  .object({
    id: z.uuid(),
    endpointId: z.uuid(),
    eventId: z.uuid(),
    type: z.string(),
    status,
    nextAttemptAt: z.iso.datetime().nullable(),
    createdAt: z.iso.datetime(),
    attempts: z
      .array(
        z.object({
          createdAt: z.iso.datetime(),
          status: z.int().nullable().describe('Null when no reply came.'),
          durationMs: z.int(),
          response: z.string().nullable().describe("The first kilobyte of the reply's body."),
          error: z.string().nullable(),
        }),
      )
      .describe('Oldest first.'),
  })
  .meta({
    id: 'WebhookDelivery',
    examples: [
      {
        id: '3b5d7f91-2c4e-4a68-9b0d-1e3f5a7c9b2d',
        endpointId: 'e2f4a6c8-1b3d-4f5a-8c7e-9d0b2a4c6e8f',
        eventId: '0b9f6c1e-52d4-4a57-9c3b-7d1e8a40f2c6',
        type: 'credits.low',
        status: 'succeeded',
        nextAttemptAt: null,
        createdAt: '2031-01-12T09:30:00Z',
        attempts: [{ createdAt: '2031-01-12T09:30:00Z', status: 200, durationMs: 31, response: 'ok', error: null }],
      },
    ],
  });
export type DeliveryAnswer = z.output<typeof deliveryAnswer>;

export function presentDelivery(delivery: WebhookDelivery & { attempts: WebhookAttempt[] }): DeliveryAnswer {
  const { id, endpointId, eventId, type } = delivery;
  return {
    id,
    endpointId,
    eventId,
    type,
    status: delivery.status as DeliveryAnswer['status'],
    nextAttemptAt: isoTimeOrNull(delivery.dueAt),
    createdAt: isoTime(delivery.createdAt),
    attempts: delivery.attempts.map(({ createdAt, status, durationMs, response, error }) => ({
      createdAt: isoTime(createdAt),
      status,
      durationMs,
      response,
      error,
    })),
  };
}
