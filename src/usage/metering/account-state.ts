// What checks and reports know of an account. Quantities are millionths of a unit.
import type { Meter } from '../../catalog/catalog.js';
import type { ReloadSettings } from '../../credits/credits.dto.js';
import { calendarMonth, type Period } from '../../subscriptions/in-force/periods.js';
import { MONTH_SCOPE, type PlanHolder, type PlanInForce } from '../../subscriptions/in-force/plan-in-force.js';
import type { Spend } from './monthly-spend.js';

/** One meter's totals in one period. */
export interface Counter {
  product: string;
  meter: string;
  scope: string;
  periodStartMs: number;
  /** A counter's total, or a gauge's peak. */
  used: bigint;
  held: bigint;
  /** What its holds would cost in credits, and in either way of paying. */
  heldMicros: bigint;
  heldSpendMicros: bigint;
  overage: bigint;
  chargedMicros: bigint;
  accruedMicros: bigint;
  alertedPercent: number;
}

export interface Gauge {
  product: string;
  meter: string;
  level: bigint;
  changedMs: number;
  /** The start of the first month that the level has not been carried into. Null while the level is zero. */
  carryDueMs: number | null;
}

export interface AccountState extends PlanHolder {
  id: string;
  balanceMicros: bigint;
  /** The sums of all its counters' fields of these names. */
  heldMicros: bigint;
  heldSpendMicros: bigint;
  spend: Spend;
  spendCapMicros: bigint | null;
  /** The month in which reaching the cap was last announced. */
  capAlertedMonthMs: number | null;
  autoReload: ReloadSettings;
  /** Since when a usage charge has been asking for a reload. */
  reloadWantedMs: number | null;
  ledgerSequence: bigint;
  nextExpiryMs: number | null;
  /** Those of the periods that were asked for, and any product's whose holds would cost money. One that is missing is at zero. */
  counters: Counter[];
  gauges: Gauge[];
}

/** Where one meter stands. */
export interface Reading {
  period: Period;
  counter: Counter;
  /** A counter's total, or a gauge's level. */
  usage: bigint;
  gauge: Gauge | undefined;
}

export function readingOf(
  state: AccountState,
  product: string,
  { key: meter, kind }: Meter,
  inForce: PlanInForce | null,
  atMs: number,
): Reading {
  const isMonthly = kind === 'gauge' || !inForce;
  const period = isMonthly ? calendarMonth(atMs) : inForce.period;
  const key = { product, meter, scope: isMonthly ? MONTH_SCOPE : inForce.scope, periodStartMs: period.startMs };
  const counter = state.counters.find((stored) => isSameCounter(stored, key)) ?? emptyCounter(key);
  if (kind === 'counter') return { period, counter, usage: counter.used, gauge: undefined };
  const gauge = state.gauges.find((stored) => isSameMeter(stored, key));
  return { period, counter, usage: gauge?.level ?? 0n, gauge };
}

type MeterKey = Pick<Counter, 'product' | 'meter'>;
type CounterKey = MeterKey & Pick<Counter, 'scope' | 'periodStartMs'>;

export function isSameMeter(a: MeterKey, b: MeterKey): boolean {
  return a.meter === b.meter && a.product === b.product;
}

export function isSameCounter(a: CounterKey, b: CounterKey): boolean {
  return a.periodStartMs === b.periodStartMs && a.scope === b.scope && isSameMeter(a, b);
}

function emptyCounter({ product, meter, scope, periodStartMs }: CounterKey): Counter {
  return {
    product,
    meter,
    scope,
    periodStartMs,
    used: 0n,
    held: 0n,
    heldMicros: 0n,
    heldSpendMicros: 0n,
    overage: 0n,
    chargedMicros: 0n,
    accruedMicros: 0n,
    alertedPercent: 0,
  };
}

/** Whether a grant has expired that the balance still includes. */
export function hasExpiryDue({ nextExpiryMs }: AccountState, nowMs: number): boolean {
  return nextExpiryMs !== null && nextExpiryMs <= nowMs;
}
