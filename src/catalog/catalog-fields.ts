// The building blocks of the catalog's schema. Each gives one spelling of its value, so equal terms compare equal.
import { z } from 'zod';
import { formatScaled, parseScaled } from '../platform/money/decimal.js';
import { mustBe } from '../platform/http/fields.js';
import { quoted } from '../platform/text.js';

/** A number as its shortest digits, which JSON stores exactly. */
export type Decimal = string;

interface DecimalRange {
  decimals: number;
  most: number;
  /** Whether zero is refused too. A negative number always is. */
  positive?: boolean;
  /** A word that may stand in place of a number. */
  or?: string;
}

export function decimal({ decimals, most, positive, or }: DecimalRange): z.ZodType<Decimal, number | string> {
  const what = or ? `a number or "${or}"` : 'a number';
  const largest = BigInt(most) * 10n ** BigInt(decimals);
  return z.union([z.number(), z.string()], mustBe(what)).transform((input, context) => {
    if (String(input).trim().toLowerCase() === or) return or;
    const scaled = parseScaled(input, decimals);
    if (!scaled) context.addIssue(`must be ${what}, in digits with a point for decimals, not ${quoted(String(input))}`);
    else if (scaled.value < 0n) context.addIssue(`must not be negative${or ? `; it takes ${what}` : ''}`);
    else if (!scaled.exact) context.addIssue(`must have at most ${decimals} decimals`);
    else if (scaled.value === 0n && positive) context.addIssue('must be above zero');
    else if (scaled.value > largest) context.addIssue(`must be at most ${most}`);
    else return formatScaled(scaled.value, decimals);
    return z.NEVER;
  });
}

const NAME = /^[A-Za-z0-9][\w.:-]{0,63}$/;

/** Names become keys of JSON objects, where these would collide with what every object inherits. */
function isReserved(text: string): boolean {
  return text in Object.prototype || text.toLowerCase() in Object.prototype;
}

/** A name that keeps its letter case, as those of features and values do. */
export const name = z
  .string(mustBe('a name'))
  .trim()
  .regex(NAME, 'must be 1 to 64 letters, digits or _ . : -, and start with a letter or a digit')
  .refine((text) => !isReserved(text), 'is a reserved name');

/** The name of a meter, product, plan or rate table. */
export const key = name.toLowerCase();

/** Entries by name. Callers may write a name in any letter case, so two names must differ in more than that. */
export function named<Entry>(nameSchema: z.ZodString, entry: z.ZodType<Entry>): z.ZodType<Record<string, Entry>> {
  return z.record(nameSchema, entry, {
    error: (issue) =>
      issue.code === 'invalid_key' ? issue.issues[0]?.message : mustBe('names with their entries').error(issue),
  });
}
