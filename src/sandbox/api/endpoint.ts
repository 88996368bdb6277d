import { z } from 'zod';
import type { Books, Wanted } from '../books.js';
import { badRequest } from '../stripe-error.js';
import { listOf, type StripeObject } from '../stripe-object.js';
import { boolean, integer, integerFrom, readParams, text } from './params.js';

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

/** A list's parameter, and the values that it lets through in `field`, which may be a path with dots. */
interface Filter {
  param: string;
  field: string;
  wanted: z.ZodType<Wanted>;
}

export const ACTIVE: Filter = { param: 'active', field: 'active', wanted: boolean.optional() };

export function textFilter(param: string, field = param): Filter {
  return { param, field, wanted: text().optional() };
}

/** A list, newest first. A filter that is only a name must equal the field of that name. */
export function listing(path: string, type: string, given: (string | Filter)[]): Endpoint {
  const filters = given.map((filter) => (typeof filter === 'string' ? textFilter(filter) : filter));
  const filterShape = Object.fromEntries(filters.map(({ param, wanted }) => [param, wanted]));
  return endpoint(`GET ${path}`, { ...filterShape, ...pageShape }, async (books, params) => {
    const { limit, starting_after: olderThan, ending_before: newerThan, created, ...rest } = params;
    if (olderThan && newerThan) throw badRequest('Give only one of starting_after and ending_before.', 'ending_before');
    const values: Record<string, Wanted> = rest;
    const { customer, ...having } = Object.fromEntries(filters.map(({ param, field }) => [field, values[param]]));
    const selection = { customer: customer?.toString(), created, having, olderThan, newerThan };
    const found = await books.select(type, selection, limit + 1);
    const page = found.slice(0, limit);
    return listOf(path, newerThan ? page.reverse() : page, found.length > limit);
  });
}
