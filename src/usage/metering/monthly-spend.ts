// An account's overage by calendar month, over all products and both ways of paying. Everything here is pure.
import { calendarMonth } from '../../subscriptions/in-force/periods.js';

/** A report may be 35 days late, which on the first days of March is two months back. */
export interface Spend {
  /** The start of the latest month that has any. */
  monthMs: number | null;
  /** That month's, and those of the two before it. */
  totals: readonly [latest: bigint, earlier: bigint, earliest: bigint];
}

const AVERAGE_MONTH_MS = 30.44 * 86_400_000;

/** A report that is dated a little ahead counts now, so that it cannot begin a month early. */
export function spendMonthOf(atMs: number, nowMs: number): number {
  return calendarMonth(Math.min(atMs, nowMs)).startMs;
}

export function spentIn(spend: Spend, monthMs: number): bigint {
  return spend.monthMs === null ? 0n : (spend.totals[monthsBetween(monthMs, spend.monthMs)] ?? 0n);
}

export function withSpent(spend: Spend, monthMs: number, micros: bigint): Spend {
  if (micros === 0n) return spend;
  const latestMs = Math.max(spend.monthMs ?? monthMs, monthMs);
  const moved = monthsBetween(spend.monthMs ?? latestMs, latestMs);
  const own = monthsBetween(monthMs, latestMs);
  const total = (back: number): bigint => (spend.totals[back - moved] ?? 0n) + (back === own ? micros : 0n);
  return { monthMs: latestMs, totals: [total(0), total(1), total(2)] };
}

/** Both are the start of a month. */
function monthsBetween(fromMs: number, toMs: number): number {
  return Math.round((toMs - fromMs) / AVERAGE_MONTH_MS);
}
