import { randomBytes } from 'node:crypto';

export type Metadata = Record<string, string>;

/** What the sandbox keeps with an object and never shows. */
export interface Unseen {
  /** When the object next changes by itself, in seconds. */
  dueAt?: number;
  /** Fields that appear only when a request expands them. */
  expandable?: Record<string, unknown>;
}

/** Each resource adds the fields that the sandbox reads. Those that it only shows go untyped. */
export interface StripeObject {
  id: string;
  object: string;
  /** Discounts and invoice items have none. */
  created?: number;
  customer?: string | null;
  unseen?: Unseen;
  [field: string]: unknown;
}

export interface StripeList<Item = object> {
  object: 'list';
  data: Item[];
  has_more: boolean;
  url: string;
}

/** Long enough that a session's id can serve as the secret in its page's address. */
export function newId(prefix: string): string {
  return `${prefix}_${randomBytes(16).toString('hex')}`;
}

export function listOf<Item>(url: string, data: Item[], hasMore = false): StripeList<Item> {
  return { object: 'list', data, has_more: hasMore, url };
}

/** All that Stripe shows of a deleted object. */
export function tombstone({ id, object }: StripeObject): object {
  return { id, object, deleted: true };
}

/** Stripe always sends these fields, and the sandbox has nothing to put in them. */
export function nulls(names: string): Record<string, null> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, null]));
}

/** The JSON that a caller sees. */
export function shown(value: object): string {
  // Metadata holds only text, so a key of this name there is kept.
  return JSON.stringify(value, (key, field: unknown) =>
    key === 'unseen' && typeof field === 'object' ? undefined : field,
  );
}
