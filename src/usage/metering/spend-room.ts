// What a spend cap leaves of a month. Everything here is pure.
import type { Catalog } from '../../catalog/catalog.js';
import { DAY_MS } from '../../platform/clock.js';
import { larger } from '../../platform/money/micros.js';
import { calendarMonth } from '../../subscriptions/in-force/periods.js';
import { MONTH_SCOPE } from '../../subscriptions/in-force/plan-in-force.js';
import type { AccountState } from './account-state.js';
import { spentIn } from './monthly-spend.js';

export const LONGEST_HOLD_MS = DAY_MS;

/** Null without a cap. */
export function spendRoom(state: AccountState, monthMs: number, nowMs: number, catalog: Catalog): bigint | null {
  if (state.spendCapMicros === null) return null;
  return larger(0n, state.spendCapMicros - spentIn(state.spend, monthMs) - heldIn(state, monthMs, nowMs, catalog));
}

/**
 * What open holds may yet add to a month. A hold settles into the month of its placing, and on a gauge into the present
 * one. A subscription's counter can have holds of two months, and the order of settling decides which of them gets the
 * allowance, so their cost counts against both.
 */
function heldIn(state: AccountState, monthMs: number, nowMs: number, { meters }: Catalog): bigint {
  if (state.heldSpendMicros === 0n) return 0n;
  const { endMs } = calendarMonth(monthMs);
  const isPresent = nowMs < endMs;
  let micros = isPresent ? state.heldSpendMicros : 0n;
  for (const { meter, scope, periodStartMs, heldSpendMicros } of state.counters) {
    if (meters.get(meter)?.kind === 'gauge') continue;
    const isMonthly = scope === MONTH_SCOPE;
    const mayBeOfMonth = isMonthly
      ? periodStartMs === monthMs
      : periodStartMs < endMs && nowMs < endMs + LONGEST_HOLD_MS;
    if (isPresent && isMonthly && !mayBeOfMonth) micros -= heldSpendMicros;
    if (!isPresent && mayBeOfMonth) micros += heldSpendMicros;
  }
  return micros;
}
