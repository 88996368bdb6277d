import type { Books } from '../books.js';
import { badRequest } from '../stripe-error.js';
import { tombstone, type StripeObject } from '../stripe-object.js';

const DEEPEST_PATH = 4;

/** Replaces the ids at the given paths with their objects, in place. */
export async function expand(books: Books, reply: object, paths: string[]): Promise<void> {
  for (const path of paths) {
    const fields = path.split('.');
    if (fields.length > DEEPEST_PATH) throw badRequest(`You cannot expand more than ${DEEPEST_PATH} levels.`, 'expand');
    await expandPath(books, reply, fields);
  }
}

async function expandPath(books: Books, holder: unknown, path: string[]): Promise<void> {
  const [field, ...deeper] = path;
  if (field === undefined || holder === null) return;
  if (Array.isArray(holder)) {
    for (const item of holder) await expandPath(books, item, path);
    return;
  }
  const object = holder as StripeObject;
  const source = [object, object.unseen?.expandable ?? {}].find((fields) => Object.hasOwn(fields, field));
  const value = field === 'unseen' ? undefined : source?.[field];
  const expanded = field === 'id' ? value : await lookUp(books, value);
  if (typeof expanded !== 'object') throw badRequest(`This property cannot be expanded (${field}).`, 'expand');
  const found = expanded as StripeObject | null;
  object[field] = found?.deleted ? tombstone(found) : found;
  if (!found?.deleted) await expandPath(books, found, deeper);
}

async function lookUp(books: Books, value: unknown): Promise<unknown> {
  if (typeof value === 'string') return books.find(value);
  if (!Array.isArray(value)) return value;
  const found = [];
  for (const item of value) found.push((await lookUp(books, item)) ?? item);
  return found;
}
