// The building blocks of request schemas. Each takes what the API tolerates, and gives the hub's inner form.
import { z } from 'zod';
import { DAY_MS } from '../clock.js';
import { parseScaled } from '../money/decimal.js';
import { MICROS_PER_UNIT, MICROS_SCALE } from '../money/micros.js';
import { isWebUrl } from '../origins.js';
import { isStorable, nearest } from '../text.js';

export const LARGEST_QUANTITY = 1_000_000_000;
const LARGEST_AMOUNT = 1_000_000_000;
const DAYS_SCALE = 10;
const NOT_STORABLE = 'must not contain NUL or broken Unicode';
/** An offset can carry a time into the year 10000, which ISO 8601 writes in another form. */
const END_OF_TIME_MS = Date.UTC(10_000, 0);
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d:?\d\d))?$/i;

/** A message for a value of the wrong type, which leaves a missing one to be called missing. */
export function mustBe(what: string): { error(issue: { input?: unknown }): string } {
  return { error: ({ input }) => (input == null ? 'is required' : `must be ${what}`) };
}

/** An object that refuses unknown fields, because a misspelt `idempotencyKey` would bill twice. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  return z.strictObject(shape, {
    error(issue) {
      if (issue.code !== 'unrecognized_keys') return mustBe('an object').error(issue);
      // One line for each key, which `validate.ts` takes apart again.
      const hint = (key: string): string => (known.length ? `; the nearest known one is "${nearest(key, known)}"` : '');
      return issue.keys
        .slice(0, 20)
        .map((key) => `is not a known field${hint(key)}`)
        .join('\n');
    },
  });
}

/** `null` counts as left out. */
export function optional<Output, Input>(
  schema: z.ZodType<Output, Input>,
): z.ZodOptional<z.ZodType<Output | undefined, Input | null>> {
  return schema
    .nullable()
    .transform((value) => value ?? undefined)
    .optional();
}

/** Text exactly as it was sent. */
export function verbatim(longest: number): z.ZodString {
  return z
    .string(mustBe('text'))
    .min(1, 'must not be empty')
    .max(longest, `must have at most ${longest} characters`)
    .refine(isStorable, NOT_STORABLE);
}

/** Text without its surrounding spaces. */
export function text(longest: number): z.ZodType<string, string> {
  return z.string(mustBe('text')).trim().pipe(verbatim(longest));
}

/** A name from the catalog, in any letter case. */
export const catalogKey = z
  .string(mustBe('text'))
  .trim()
  .toLowerCase()
  .min(1, 'must not be empty')
  .refine(isStorable, NOT_STORABLE);

export const idempotencyKey = optional(verbatim(255)).describe(
  'Makes a repeat of this request harmless. The Idempotency-Key header does the same.',
);

export const flag = z.boolean(mustBe('true or false'));

/** A boolean in a query string. */
export const queryFlag = z.stringbool({ error: 'must be true or false' });

const numeric = z.union([z.number(), z.string()], mustBe('a number'));

function micros(largestUnits: number, rounding: 'round' | 'refuse'): z.ZodType<bigint, number | string> {
  const largest = BigInt(largestUnits) * MICROS_PER_UNIT;
  return numeric.transform((input, context) => {
    const scaled = Number.isSafeInteger(input)
      ? { value: BigInt(input) * MICROS_PER_UNIT, exact: true }
      : parseScaled(input, MICROS_SCALE);
    if (!scaled) context.addIssue('must be a number');
    else if (scaled.value > largest || scaled.value < -largest) context.addIssue(`must be at most ${largestUnits}`);
    else if (!scaled.exact && rounding === 'refuse') context.addIssue('must have at most six decimals');
    else return scaled.value;
    return z.NEVER;
  });
}

/** Units of usage, of either sign, as millionths. */
export const quantity = micros(LARGEST_QUANTITY, 'round');

/** Whole currency units, of either sign, as millionths. */
export const money = micros(LARGEST_AMOUNT, 'refuse');

export function wholeNumber(least: number, most: number): z.ZodType<number, number | string> {
  return numeric.transform((input, context) => {
    const scaled = parseScaled(input, 0);
    if (scaled?.exact && scaled.value >= least && scaled.value <= most) return Number(scaled.value);
    context.addIssue(`must be a whole number from ${least} to ${most}`);
    return z.NEVER;
  });
}

/** Days, as the nearest millisecond. In millionths of a day, a minute would be 38 ms short. */
export function daysAsMs(mostDays: number): z.ZodType<number, number | string> {
  return numeric.transform((input, context) => {
    const scaled = parseScaled(input, DAYS_SCALE);
    const days = scaled ? Number(scaled.value) / 10 ** DAYS_SCALE : NaN;
    if (days >= 0 && days <= mostDays) return Math.round(days * DAY_MS);
    context.addIssue(scaled ? `must be from 0 to ${mostDays}` : 'must be a number');
    return z.NEVER;
  });
}

/** A time needs its offset, since guessing one could move usage to another period. A date alone is midnight in UTC. */
export const time = z
  .string(mustBe('an ISO 8601 time, such as 2031-01-31T12:00:00Z'))
  .meta({ format: 'date-time' })
  .transform((input, context) => {
    const day = ISO_TIME.exec(input.trim())?.[1];
    const parsed = new Date(input.trim());
    // `Date` would turn 30 February into 2 March.
    const isRealDay = day !== undefined && new Date(day).toJSON()?.startsWith(day) && day >= '1970';
    if (isRealDay && parsed.getTime() < END_OF_TIME_MS) return parsed;
    context.addIssue('must be an ISO 8601 time with its offset, such as 2031-01-31T12:00:00Z');
    return z.NEVER;
  });

export const webUrl = text(2000).refine((input) => {
  const url = URL.parse(input);
  return url !== null && isWebUrl(url);
}, 'must be an absolute http or https address');

const EMAIL = /^[^\s@<>(),;:"\\[\]\p{C}]+@[^\s@<>(),;:"\\[\]\p{C}.]+(\.[^\s@<>(),;:"\\[\]\p{C}.]+)+$/u;

/** The one spelling of an address, whatever its letter case, surrounding spaces or Unicode form. */
export function normalizeEmail(input: string): string | undefined {
  if (input.length > 1000) return undefined;
  const address = input.trim().normalize('NFKC').toLowerCase().normalize('NFKC');
  return address.length <= 254 && EMAIL.test(address) ? address : undefined;
}

export const email = z.string(mustBe('an email address')).transform((input, context) => {
  const address = normalizeEmail(input);
  if (!address) context.addIssue('must be an email address');
  return address ?? z.NEVER;
});

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

export function isUuid(input: string): boolean {
  return UUID.test(input);
}

export const uuid = z
  .string(mustBe('an id'))
  .trim()
  .toLowerCase()
  .refine(isUuid, 'must be an id')
  .meta({ format: 'uuid' });
