// Reads Stripe's form encoding, in which every value is text and brackets give the structure.
import qs from 'qs';
import { z } from 'zod';
import { isSupportedCurrency } from '../../platform/money/currency.js';
import { isWebUrl } from '../../platform/origins.js';
import { isStorable } from '../../platform/text.js';
import { badRequest, type StripeError } from '../stripe-error.js';
import type { Metadata } from '../stripe-object.js';

const MOST_METADATA_KEYS = 50;

export function decodeForm(form: string): Record<string, unknown> {
  try {
    // Only the schema knows whether `a[0]` is a list or a metadata key, so `list` makes the arrays.
    return qs.parse(form, {
      parseArrays: false,
      depth: 8,
      strictDepth: true,
      arrayLimit: 100,
      throwOnLimitExceeded: true,
    });
  } catch {
    throw badRequest('The request has too many parameters, or nests them too deeply.');
  }
}

export function text(longest = 5000): z.ZodString {
  return z.string().max(longest).refine(isStorable, 'must not contain NUL or broken Unicode');
}

export const integer = z
  .string()
  .refine((digits) => /^-?\d{1,15}$/.test(digits), {
    error: 'must be an integer',
    params: { code: 'parameter_invalid_integer' },
  })
  .transform(Number);

export function integerFrom(least: number, most: number): z.ZodType<number, string> {
  return integer.pipe(z.number().min(least).max(most));
}

export const boolean = z.enum(['true', 'false']).transform((word) => word === 'true');

export const LARGEST_AMOUNT = 99_999_999;
export const currency = z.string().toLowerCase().refine(isSupportedCurrency, 'is not a supported currency');
/** In seconds, up to the year 5000. */
export const timestamp = integerFrom(1, 95_617_584_000);
export const quantity = integerFrom(0, 999_999);
export const enabling = z.strictObject({ enabled: boolean });

/** The empty text clears such a parameter, and is read as null. */
export function clearable<Value>(value: z.ZodType<Value>): z.ZodOptional<z.ZodType<Value | null>> {
  return z.preprocess((given) => (given === '' ? null : given), value.nullable()).optional();
}

/** The fields of `change` that the request had. */
export function given<Change extends object>(
  change: Change,
): { [Name in keyof Change]?: Exclude<Change[Name], undefined> } {
  return Object.fromEntries(Object.entries(change).filter(([, value]) => value !== undefined)) as object;
}

export const url = text().refine(
  (address) => {
    const parsed = URL.parse(address);
    return parsed !== null && isWebUrl(parsed);
  },
  { error: 'is not a valid URL', params: { code: 'url_invalid' } },
);

export function list<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  const toArray = (value: unknown): unknown =>
    typeof value === 'object' && value !== null ? Object.values(value).flat() : value;
  return z.preprocess(toArray, z.array(item).max(100));
}

/** The empty text removes one key, or all of them. */
export const metadata = z
  .preprocess((value) => (value === '' ? null : value), z.record(text(40), text(500)).nullable())
  .optional();

export function mergeMetadata(before: Metadata, change: Metadata | null | undefined): Metadata {
  const kept = change === null ? [] : Object.entries({ ...before, ...change }).filter(([, value]) => value !== '');
  if (kept.length > MOST_METADATA_KEYS)
    throw badRequest(`Metadata can have up to ${MOST_METADATA_KEYS} keys.`, 'metadata');
  return Object.fromEntries(kept);
}

export function readParams<Params>(schema: z.ZodType<Params>, form: unknown): Params {
  const { success, data, error } = schema.safeParse(form, { reportInput: true });
  if (success) return data;
  // A misspelt name also leaves the right one missing, and the misspelling is the more useful to hear of.
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
  throw issue ? refusalOf(issue) : error;
}

function refusalOf(issue: z.core.$ZodIssue): StripeError {
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path;
  const param = path
    .map((part, depth) => (depth === 0 ? String(part) : `[${String(part)}]`))
    .join('')
    .slice(0, 200);
  if (issue.code === 'unrecognized_keys') {
    return badRequest(`Received unknown parameter: ${param}`, param, 'parameter_unknown');
  }
  if (issue.input === undefined) return badRequest(`Missing required param: ${param}.`, param, 'parameter_missing');
  const code = issue.code === 'custom' ? (issue.params?.code as string | undefined) : undefined;
  return badRequest(`Invalid ${param}: ${issue.message}`, param, code);
}
