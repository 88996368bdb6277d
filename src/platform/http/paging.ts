import { z } from 'zod';
import { isUuid, mustBe, optional, wholeNumber } from './fields.js';

export const DEFAULT_PAGE_SIZE = 50;

/** Lists run newest first along a rising number in each row, which is also the cursor. */
export const pageFields = {
  limit: optional(wholeNumber(1, 1000)).describe(`From 1 to 1000; ${DEFAULT_PAGE_SIZE} if left out.`),
  cursor: optional(
    z
      .string(mustBe('the nextCursor of the page before'))
      .regex(/^\d{1,18}$/, 'must be the nextCursor of the page before')
      .transform(BigInt),
  ).describe('The `nextCursor` of the page before.'),
};

/** The place in a list that runs newest first by a time, and then by id. */
export interface TimeCursor {
  at: Date;
  id: string;
}

export function timeCursorOf(at: Date, id: string): string {
  return `${at.getTime()}_${id}`;
}

export function parseTimeCursor(input: string): TimeCursor | undefined {
  const [, atMs, id = ''] = /^(\d{1,14})_(.*)$/.exec(input) ?? [];
  return isUuid(id) ? { at: new Date(Number(atMs)), id } : undefined;
}

export const timeCursor = optional(
  z.string(mustBe('the nextCursor of the page before')).transform((input, context) => {
    const cursor = parseTimeCursor(input);
    if (!cursor) context.addIssue('must be the nextCursor of the page before');
    return cursor ?? z.NEVER;
  }),
).describe('The `nextCursor` of the page before.');

export interface PageRequest {
  limit?: number;
  cursor?: bigint;
}

export interface Page<Item> {
  data: Item[];
  nextCursor: string | null;
}

export function pageOf<Item>(item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ data: z.array(item), nextCursor: z.string().nullable() });
}

/** `read` gets a Prisma filter on the rising number, and how many rows to take. */
export async function readPage<Row, Item>(
  { limit = DEFAULT_PAGE_SIZE, cursor }: PageRequest,
  read: (before: { lt?: bigint }, take: number) => Promise<Row[]>,
  positionOf: (row: Row) => bigint,
  present: (row: Row) => Item,
): Promise<Page<Item>> {
  const rows = await read({ lt: cursor }, limit + 1);
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { data: rows.slice(0, limit).map(present), nextCursor: last ? String(positionOf(last)) : null };
}
