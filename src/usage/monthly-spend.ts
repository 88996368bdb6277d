// An account's overage by calendar month, over all products and both ways of paying. Everything here is pure.
import { calendarMonth } from '../subscriptions/periods.js';

export interface Spend {
  /** The start of the latest month that has any. */
  monthMs: number | null;
  micros: bigint;
  /** That of the month before, which late reports still reach. */
  earlierMicros: bigint;
}

/** A report that is dated a little ahead counts now, so that it cannot begin a month early. */
export function spendMonthOf(atMs: number, nowMs: number): number {
  return calendarMonth(Math.min(atMs, nowMs)).startMs;
}

export function spentIn(spend: Spend, monthMs: number): bigint {
  if (spend.monthMs === monthMs) return spend.micros;
  return spend.monthMs !== null && spend.monthMs > monthMs && isMonthBefore(monthMs, spend.monthMs)
    ? spend.earlierMicros
    : 0n;
}

export function withSpent(spend: Spend, monthMs: number, micros: bigint): Spend {
  if (micros === 0n) return spend;
  if (spend.monthMs === monthMs) return { monthMs, micros: spend.micros + micros, earlierMicros: spend.earlierMicros };
  if (spend.monthMs === null || spend.monthMs < monthMs) {
    return {
      monthMs,
      micros,
      earlierMicros: spend.monthMs !== null && isMonthBefore(spend.monthMs, monthMs) ? spend.micros : 0n,
    };
  }
  return isMonthBefore(monthMs, spend.monthMs) ? { ...spend, earlierMicros: spend.earlierMicros + micros } : spend;
}

function isMonthBefore(monthMs: number, laterMs: number): boolean {
  return calendarMonth(monthMs).endMs === laterMs;
}
