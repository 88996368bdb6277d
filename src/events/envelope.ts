// An event as receivers get it.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Event } from '../generated/prisma/client.js';
import { isoTime } from '../platform/clock.js';
import { EVENT_PAYLOADS, type EventData, type EventType } from './event-types.js';

export const parties = z.object({
  accountId: z.uuid().nullable().describe('Null on an event that is about no account.'),
  user: z
    .object({
      id: z.uuid().describe("The hub's id."),
      userId: z.string().nullable().describe("The sign-in provider's `sub`."),
      email: z.string().nullable(),
    })
    .nullable()
    .describe('The owner of a personal account.'),
  org: z.object({ id: z.uuid(), name: z.string(), slug: z.string() }).nullable(),
});
type Parties = z.output<typeof parties>;

const header = {
  id: z.uuid().describe('The same on every delivery of the event.'),
  timestamp: z.iso.datetime().describe('When it happened.'),
  sequence: z.int().describe("It rises with each of the account's events."),
  test: z.literal(true).optional().describe('An operator asked for it, and its data is an example.'),
};

export type Envelope<Type extends EventType = EventType> = {
  [One in Type]: z.output<z.ZodObject<typeof header>> & { type: One; data: EventData<One> & Parties };
}[Type];

const EXAMPLE_ID = '00000000-0000-4000-8000-000000000000';
const EXAMPLE_PARTIES = {
  accountId: EXAMPLE_ID,
  user: { id: EXAMPLE_ID, userId: 'user_example', email: 'pat@example.com' },
  org: null,
};
const NO_PARTIES = { accountId: null, user: null, org: null };

export function envelopeOf({ id, type, createdAt, sequence, data }: Event): Envelope {
  return { id, type, timestamp: isoTime(createdAt), sequence: Number(sequence), data } as Envelope;
}

export function testEnvelope(type: EventType, now: Date): Envelope {
  return { ...exampleOf(type), id: randomUUID(), timestamp: isoTime(now), sequence: 0, test: true };
}

function exampleOf(type: EventType): Envelope {
  const [example] = EVENT_PAYLOADS[type].meta()?.examples as [object];
  const data = { ...example, ...(type === 'catalog.updated' ? NO_PARTIES : EXAMPLE_PARTIES) };
  return { id: EXAMPLE_ID, type, timestamp: '2031-01-12T09:30:00Z', sequence: 7, data } as Envelope;
}

export const anyEnvelope = z
  .object({ ...header, type: z.string(), data: parties.loose() })
  .meta({ id: 'Event', examples: [exampleOf('credits.low')] });

/** By type, for the OpenAPI file. */
export function envelopeSchemas(): Record<string, z.ZodType> {
  return Object.fromEntries(
    Object.entries(EVENT_PAYLOADS).map(([type, payload]) => [
      type,
      z.object({ ...header, type: z.literal(type), data: parties.extend(payload.shape) }).meta({
        id: `${type.replace(/(?:^|[._])(\w)/g, (_, letter: string) => letter.toUpperCase())}Event`,
        description: payload.description,
        examples: [exampleOf(type as EventType)],
      }),
    ]),
  );
}
