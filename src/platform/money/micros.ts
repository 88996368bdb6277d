// Money and quantities are both whole millionths inside the hub. They are numbers only in JSON.
import { formatScaled, parseScaled } from './decimal.js';

export const MICROS_SCALE = 6;
export const MICROS_PER_UNIT = 1_000_000n;
/** The bound on every stored total, just inside PostgreSQL's `bigint`. */
export const LARGEST_TOTAL_MICROS = 9n * 10n ** 18n;

/** For values that have been validated already; `http/fields.ts` reads those that come from a caller. */
export function toMicros(units: number | string): bigint {
  const scaled = parseScaled(units, MICROS_SCALE);
  if (!scaled) throw new RangeError(`${units} is not a decimal number`);
  return scaled.value;
}

export function fromMicros(micros: bigint): number {
  const whole = Number(micros);
  // Dividing two exact doubles gives the double nearest to the true quotient, which prints as that decimal.
  return Number.isSafeInteger(whole) ? whole / 1e6 : Number(formatScaled(micros, MICROS_SCALE));
}

export function fromMicrosOrNull(micros: bigint | null): number | null {
  return micros === null ? null : fromMicros(micros);
}

export function larger(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

export function smaller(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}
