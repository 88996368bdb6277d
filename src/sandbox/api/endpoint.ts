import { z } from 'zod';
import type { Books, Selection } from '../books.js';
import { badRequest } from '../stripe-error.js';
import { listOf, type StripeObject } from '../stripe-object.js';
import { integer, integerFrom, readParams, text } from './params.js';

export interface Endpoint {
  /** Such as `POST /v1/customers/:id`. */
  route: string;
  run(books: Books, form: unknown, id: string): Promise<object>;
}

export interface Resource {
  /** The `object` field of its objects. */
  type: string;
  endpoints: Endpoint[];
  /** Runs when an object's `unseen.dueAt` has come, and must move or clear that. */
  whenDue?(books: Books, object: StripeObject): Promise<void>;
}

/** A parameter that `shape` lacks is refused, so the sandbox never pretends to have honoured one. */
export function endpoint<Shape extends z.ZodRawShape>(
  route: string,
  shape: Shape,
  handle: (books: Books, params: z.output<z.ZodObject<Shape>>, id: string) => Promise<object>,
): Endpoint {
  const schema = z.strictObject(shape) as z.ZodType<z.output<z.ZodObject<Shape>>>;
  return { route, run: (books, form, id) => handle(books, readParams(schema, form), id) };
}

export function retrieval(path: string, type: string): Endpoint {
  return endpoint(`GET ${path}/:id`, {}, (books, _, id) => books.get(type, id));
}

const range = z.strictObject({ gt: integer, gte: integer, lt: integer, lte: integer }).partial();
const pageShape = {
  limit: integerFrom(1, 100).default(10),
  starting_after: text(255).optional(),
  ending_before: text(255).optional(),
  created: z.union([integer.transform((second) => ({ gte: second, lte: second })), range]).optional(),
};

/** A list, newest first. Each of `filters` is a parameter that must equal the field of the same name. */
export function listing(path: string, type: string, filters: string[]): Endpoint {
  const filterShape = Object.fromEntries(filters.map((name) => [name, text().optional()]));
  return endpoint(`GET ${path}`, { ...filterShape, ...pageShape }, async (books, params) => {
    const { limit, starting_after: olderThan, ending_before: newerThan, created, ...rest } = params;
    if (olderThan && newerThan) throw badRequest('Give only one of starting_after and ending_before.', 'ending_before');
    const { customer, ...having }: NonNullable<Selection['having']> = rest;
    const found = await books.select(type, { customer, created, having, olderThan, newerThan }, limit + 1);
    const page = found.slice(0, limit);
    return listOf(path, newerThan ? page.reverse() : page, found.length > limit);
  });
}
