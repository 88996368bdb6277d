// Shares of amounts, in minor units. Products are taken as bigints, because cents times seconds can pass 2^53.
import type { Period } from './periods.js';

interface Reduction {
  percent_off: number | null;
  amount_off: number | null;
}

/** To the nearest unit, and a half goes up. */
function share(amount: number, part: number | bigint, whole: number): number {
  return Number((2n * BigInt(amount) * BigInt(part) + BigInt(whole)) / (2n * BigInt(whole)));
}

/** What is left at `at` of an amount that pays for the whole period, to the second. */
export function remainingShare(amount: number, { start, end }: Period, at: number): number {
  if (at >= end) return 0;
  return share(amount, end - Math.max(at, start), end - start);
}

/** What a coupon takes off each amount. The parts add up to what it takes off their sum. */
export function amountsOff(amounts: number[], { percent_off, amount_off }: Reduction): number[] {
  let left = sum(amounts);
  let off = percent_off ? share(left, Math.round(percent_off * 100), 10_000) : Math.min(amount_off ?? 0, left);
  return amounts.map((amount) => {
    const part = amount === 0 ? 0 : share(off, amount, left);
    off -= part;
    left -= amount;
    return part;
  });
}

/** Each coupon works on what the ones before it left. `off` has a row for each coupon. */
export function reduced(amounts: number[], reductions: Reduction[]): { net: number[]; off: number[][] } {
  let net = amounts;
  const off = reductions.map((reduction) => {
    const parts = amountsOff(net, reduction);
    net = net.map((amount, index) => amount - (parts[index] ?? 0));
    return parts;
  });
  return { net, off };
}

export function sum(amounts: number[]): number {
  return amounts.reduce((total, amount) => total + amount, 0);
}

/** A quantity at a unit amount that has up to 12 decimal places. */
export function timesDecimal(quantity: number, unitAmount: string): number {
  const [whole = '', fraction = ''] = unitAmount.replace('-', '').split('.');
  const amount = share(quantity, BigInt(whole + fraction), 10 ** fraction.length);
  return unitAmount.startsWith('-') ? 0 - amount : amount;
}
