import { z } from 'zod';
import type { Prisma } from '../generated/prisma/client.js';
import { mustBe } from '../platform/http/fields.js';
import { quoted, suggestion } from '../platform/text.js';
import { EVENT_TYPES, type EventType } from './event-types.js';

/** An empty list lets everything through. An event that concerns the whole account passes any list of products. */
interface EventFilter {
  events: readonly string[];
  products: readonly string[];
}

function typeMatches(pattern: string, type: string): boolean {
  return pattern === type || (pattern.endsWith('*') && type.startsWith(pattern.slice(0, -1)));
}

export function passes(filter: EventFilter, { type, products }: { type: string; products: string[] }): boolean {
  return (
    (filter.events.length === 0 || filter.events.some((pattern) => typeMatches(pattern, type))) &&
    (filter.products.length === 0 || products.length === 0 || products.some((key) => filter.products.includes(key)))
  );
}

/** The same as `passes`, for a query. */
export function whereOf({ events, products }: EventFilter): Prisma.EventWhereInput {
  const types = EVENT_TYPES.filter((type) => events.some((pattern) => typeMatches(pattern, type)));
  return {
    ...(events.length > 0 && { type: { in: types } }),
    ...(products.length > 0 && { OR: [{ products: { isEmpty: true } }, { products: { hasSome: [...products] } }] }),
  };
}

/** A misspelt type would silently match nothing, so only the known ones are taken. */
function oneOf<Name extends string>(known: readonly Name[]): z.ZodType<Name, string> {
  return z.string(mustBe('an event type')).transform((input, context) => {
    const name = known.find((candidate) => candidate === input.trim().toLowerCase());
    if (!name) context.addIssue(`${quoted(input)} is not an event type; ${suggestion(input, known)}`);
    return name ?? z.NEVER;
  });
}

export const eventType = oneOf<EventType>(EVENT_TYPES);
export const eventPattern = oneOf([
  ...EVENT_TYPES,
  ...new Set(EVENT_TYPES.map((type) => type.replace(/\..*/, '.*'))),
  '*',
]);
