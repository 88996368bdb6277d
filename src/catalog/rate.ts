// The price of usage above a limit. Everything here is pure.
import { z } from 'zod';
import { divideRounded, formatScaled, parseScaled } from '../platform/money/decimal.js';
import { fields, LARGEST_QUANTITY, mustBe, optional } from '../platform/http/fields.js';
import { MICROS_PER_UNIT, MICROS_SCALE, smaller, toMicros } from '../platform/money/micros.js';
import { decimal, type Decimal } from './catalog-fields.js';

const PRICE_SCALE = 18;
const PRICE_UNITS_PER_MICRO = 10n ** BigInt(PRICE_SCALE - MICROS_SCALE);
/** Enough decimals that even the least price for a unit fills a double. */
const UNIT_PRICE_SCALE = 48;
export const LARGEST_LIMIT = 1_000_000_000_000;

interface Tier {
  /** The last unit above the limit that the tier includes. Null on the last tier. */
  upToMicros: bigint | null;
  /** The price of `per` units, times ten to the power of 18. */
  price: bigint;
  /** The price of one unit. It is only ever shown, never charged. */
  unitPrice: number;
}

export interface Rate {
  /** Graduated tiers each price their own units. With volume tiers, the one that the total reaches prices them all. */
  model: 'flat' | 'graduated' | 'volume';
  perMicros: bigint;
  /** In rising order. A flat rate has one. */
  tiers: readonly Tier[];
}

/** A rate as it is stored. */
export interface RateTerms {
  model: Rate['model'];
  per: Decimal;
  tiers: { upTo: Decimal | null; price: Decimal }[];
}

const price = decimal({ decimals: PRICE_SCALE, most: 1_000_000 });
const tier = fields({
  upTo: optional(decimal({ decimals: MICROS_SCALE, most: LARGEST_LIMIT, positive: true })).describe(
    'The last unit of this tier, counted from the limit. The last tier has none.',
  ),
  price,
});

const tiers = z
  .array(tier, mustBe('a list of tiers'))
  .min(1, 'must have at least one tier')
  .max(100, 'must have at most 100 tiers')
  .transform((list, context) => {
    list.forEach(({ upTo }, index) => {
      const fault = (message: string): void => context.addIssue({ code: 'custom', path: [index, 'upTo'], message });
      const before = list[index - 1]?.upTo;
      if (index === list.length - 1) {
        if (upTo) fault('must be left out of the last tier, which prices all further usage');
      } else if (!upTo) fault('is required on every tier but the last');
      else if (before && toMicros(upTo) <= toMicros(before)) fault(`must be above the ${before} of the tier before`);
    });
    return list.map(({ upTo = null, price }) => ({ upTo, price }));
  });

/** Reads a rate as a catalog or a custom deal writes it. `toRate` makes the result ready for pricing. */
export const rateSchema = fields({
  price: optional(price).describe('One price for every unit.'),
  graduated: optional(tiers).describe('Each tier prices the units that fall in it.'),
  volume: optional(tiers).describe('The tier that the total reaches prices every unit. It needs `pay: invoice`.'),
  per: optional(decimal({ decimals: MICROS_SCALE, most: LARGEST_QUANTITY, positive: true })).describe(
    'How many units a price is for; 1 if left out. A part costs its share.',
  ),
}).transform(({ price, graduated, volume, per = '1' }, context): RateTerms => {
  if ([price, graduated, volume].filter((given) => given !== undefined).length === 1) {
    if (price !== undefined) return { model: 'flat', per, tiers: [{ upTo: null, price }] };
    if (graduated) return { model: 'graduated', per, tiers: graduated };
    if (volume) return { model: 'volume', per, tiers: volume };
  }
  context.addIssue('must have exactly one of price, graduated and volume');
  return z.NEVER;
});

export function toRate(terms: RateTerms): Rate {
  const perMicros = toMicros(terms.per);
  return {
    model: terms.model,
    perMicros,
    tiers: terms.tiers.map(({ upTo, price: digits }) => {
      const price = parseScaled(digits, PRICE_SCALE)?.value;
      if (price === undefined) throw new RangeError(`${digits} is not a price`);
      const upToMicros = upTo === null ? null : toMicros(upTo);
      return { upToMicros, price, unitPrice: unrounded(price * MICROS_PER_UNIT, perMicros) };
    }),
  };
}

/** The price of a running total of units above the limit, rounded once, half up, to a millionth. */
export function priceMicros(rate: Rate, overageMicros: bigint): bigint {
  if (overageMicros <= 0n) return 0n;
  return divideRounded(unitsTimesPrices(rate, overageMicros), rate.perMicros * PRICE_UNITS_PER_MICRO);
}

/**
 * The unrounded price of the next single unit. On a volume rate it is the price for each unit in the tier which that
 * unit reaches, since what the total changes by can be negative there.
 */
export function nextUnitPrice(rate: Rate, overageMicros: bigint): number {
  const before = overageMicros > 0n ? overageMicros : 0n;
  const after = before + MICROS_PER_UNIT;
  const reached = tierOf(rate, after);
  if (rate.model !== 'graduated' || reached === tierOf(rate, before + 1n)) return reached.unitPrice;
  return unrounded(unitsTimesPrices(rate, after) - unitsTimesPrices(rate, before), rate.perMicros);
}

function tierOf(rate: Rate, totalMicros: bigint): Tier {
  for (const tier of rate.tiers) if (tier.upToMicros === null || totalMicros <= tier.upToMicros) return tier;
  throw new Error('The last tier of a rate must have no end');
}

function unitsTimesPrices(rate: Rate, totalMicros: bigint): bigint {
  if (rate.model !== 'graduated') return totalMicros * tierOf(rate, totalMicros).price;
  let sum = 0n;
  let pricedMicros = 0n;
  for (const { upToMicros, price } of rate.tiers) {
    const endMicros = smaller(upToMicros ?? totalMicros, totalMicros);
    sum += (endMicros - pricedMicros) * price;
    pricedMicros = endMicros;
  }
  return sum;
}

function unrounded(unitsTimesPrice: bigint, perMicros: bigint): number {
  const widened = unitsTimesPrice * 10n ** BigInt(UNIT_PRICE_SCALE - PRICE_SCALE);
  return Number(formatScaled(widened / perMicros, UNIT_PRICE_SCALE));
}

/** The price of `per` units in a tier, as it was written. */
export function listedPrice(tier: Tier): number {
  return Number(formatScaled(tier.price, PRICE_SCALE));
}
