// The one place where usage is priced. Reports, batches, holds, previews and the monthly carry all come here. It is pure.
import type { Catalog } from '../../catalog/catalog.js';
import { priceMicros, type Rate } from '../../catalog/rate.js';
import { balanceAlerts } from '../../credits/balance-alerts.js';
import { larger, LARGEST_TOTAL_MICROS, smaller } from '../../platform/money/micros.js';
import type { PlanInForce } from '../../subscriptions/in-force/plan-in-force.js';
import { readingOf, type AccountState, type Counter, type Gauge, type Reading } from './account-state.js';
import { spendMonthOf, spentIn, withSpent } from './monthly-spend.js';
import type { Metered, Refused, Report } from './report.js';
import { spendRoom } from './spend-room.js';
import { usageAlerts } from './usage-alerts.js';

export interface Moment {
  nowMs: number;
  catalog: Catalog;
}

/** What a plan says of one meter. */
interface Tariff {
  /** Null for no limit. */
  limit: bigint | null;
  rate: Rate | undefined;
  isInvoiced: boolean;
}

/** The moment whose plan and period apply. A level is a fact of the present, whenever it changed. */
export function pricedAtMs({ kind, atMs }: Report, nowMs: number): number {
  return kind === 'count' || kind === 'carry' ? (atMs ?? nowMs) : nowMs;
}

/** `inForce` is the plan at `pricedAtMs`. A hold that is being placed is a report that reserves in place of using. */
export function meterReport(
  state: AccountState,
  report: Report,
  inForce: PlanInForce | null,
  moment: Moment,
): Metered | Refused {
  const { product, meter, kind, allowDebt } = report;
  const { nowMs } = moment;
  const atMs = pricedAtMs(report, nowMs);
  const reading = readingOf(state, product, meter, inForce, atMs);
  const before = reading.counter;
  const isOutdated = kind === 'set' && (report.atMs ?? Infinity) < (reading.gauge?.changedMs ?? 0);
  const isReserving = report.hold?.action === 'place';
  const usageAfter = isOutdated || isReserving ? reading.usage : usageAfterReport(report, reading.usage);
  const held = isReserving ? before.held + report.quantity : before.held;
  const delta = usageAfter - reading.usage;
  const isRising = delta > 0n || held > before.held;

  // A level may always stay or fall, even when the plan that allowed it has gone.
  if (!inForce?.terms.limits.has(meter.key) && (kind === 'count' || isRising)) {
    return { refused: inForce ? 'meter_not_in_plan' : 'no_plan' };
  }
  const tariff = tariffOf(inForce, meter.key);
  const { limit } = tariff;
  if (!tariff.rate && limit !== null && isRising && usageAfter + held > limit && !allowDebt) {
    return { refused: 'limit_exceeded', limit, usage: reading.usage };
  }

  // A gauge pays for its peak, and a counter's total is its own peak.
  const used = larger(before.used, usageAfter);
  const reserve = reserveFor(tariff, used, usageAfter, held);
  const availableMicros = larger(0n, state.balanceMicros - state.heldMicros);
  const monthMs = spendMonthOf(atMs, nowMs);
  const roomMicros = spendRoom(state, monthMs, nowMs, moment.catalog);
  let costMicros = costBetween(tariff, before.used, used);
  if (kind === 'carry') {
    if (roomMicros !== null) costMicros = smaller(costMicros, roomMicros);
    // Someone who has left files on a free plan and gone must not sink into debt.
    if (!inForce?.span) costMicros = smaller(costMicros, availableMicros);
  } else if (isRising && !allowDebt) {
    // Using allowance that a hold has reserved moves that hold into overage, which must be covered too.
    const addedMicros = costMicros + reserve.heldSpendMicros - before.heldSpendMicros;
    if (roomMicros !== null && addedMicros > roomMicros)
      return { refused: 'spend_cap_reached', requiredMicros: addedMicros, monthMs };
    if (!tariff.isInvoiced && addedMicros > availableMicros) {
      return { refused: 'insufficient_credits', requiredMicros: addedMicros, balanceMicros: state.balanceMicros };
    }
  }

  const accruedMicros = tariff.isInvoiced ? costMicros : 0n;
  const chargedMicros = costMicros - accruedMicros;
  const overage = overageOf(tariff, used) - overageOf(tariff, before.used);
  const balanceAfterMicros = state.balanceMicros - chargedMicros;
  const spend = withSpent(state.spend, monthMs, costMicros);
  const counter = {
    ...before,
    ...reserve,
    used,
    overage: before.overage + overage,
    chargedMicros: before.chargedMicros + chargedMicros,
    accruedMicros: before.accruedMicros + accruedMicros,
  };
  const committedMicros = spentIn(spend, monthMs) + state.heldSpendMicros + reserve.heldSpendMicros;
  const totals = [used + held, counter.chargedMicros, counter.accruedMicros, -balanceAfterMicros, committedMicros];
  if (totals.some((total) => total > LARGEST_TOTAL_MICROS)) return { refused: 'too_large' };

  const alerts = balanceAlerts(state.balanceMicros, balanceAfterMicros, moment.catalog);
  if (inForce && limit && delta > 0n && nowMs < reading.period.endMs) {
    const crossed = usageAlerts(before, { usage: usageAfter, limit, plan: inForce.plan, period: reading.period });
    counter.alertedPercent = crossed.at(-1)?.data.percent ?? before.alertedPercent;
    alerts.unshift(...crossed);
  }

  const occurredMs = report.atMs ?? nowMs;
  return {
    report,
    kind: isOutdated ? 'ignored' : kind,
    quantity: report.quantity,
    occurredMs,
    planVersionId: inForce?.plan.id ?? null,
    delta,
    usageAfter,
    included: limit,
    remaining: limit === null ? null : larger(0n, limit - usageAfter - held),
    overage,
    chargedMicros,
    accruedMicros,
    balanceAfterMicros,
    spend,
    counter,
    gauge: kind === 'count' ? undefined : gaugeAfter(report, reading, usageAfter, occurredMs),
    alerts,
  };
}

/** The counter once a hold no longer reserves its quantity. `usage` is the counter's total, or its gauge's level. */
export function withoutHold(counter: Counter, usage: bigint, quantity: bigint, inForce: PlanInForce | null): Counter {
  return { ...counter, ...reserveFor(tariffOf(inForce, counter.meter), counter.used, usage, counter.held - quantity) };
}

function tariffOf(inForce: PlanInForce | null, meter: string): Tariff {
  const limit = inForce?.terms.limits.get(meter);
  if (limit === undefined) return { limit: 0n, rate: undefined, isInvoiced: false };
  const overage = inForce?.plan.overage;
  return { limit, rate: overage?.rates.get(meter), isInvoiced: overage?.pay === 'invoice' };
}

function overageOf({ limit }: Tariff, total: bigint): bigint {
  return limit === null ? 0n : larger(0n, total - limit);
}

/** Pricing the running total, not the report, keeps rounding independent of how usage is split. */
function costBetween(tariff: Tariff, before: bigint, after: bigint): bigint {
  const { rate } = tariff;
  return rate && after !== before
    ? priceMicros(rate, overageOf(tariff, after)) - priceMicros(rate, overageOf(tariff, before))
    : 0n;
}

/** What a counter's holds would cost if all were settled in full. So they take the allowance first, and then money. */
function reserveFor(
  tariff: Tariff,
  used: bigint,
  usage: bigint,
  held: bigint,
): Pick<Counter, 'held' | 'heldMicros' | 'heldSpendMicros'> {
  const heldSpendMicros = held === 0n ? 0n : larger(0n, costBetween(tariff, used, larger(used, usage + held)));
  return { held, heldMicros: tariff.isInvoiced ? 0n : heldSpendMicros, heldSpendMicros };
}

function usageAfterReport({ kind, quantity }: Report, usage: bigint): bigint {
  return kind === 'set' ? quantity : larger(0n, usage + quantity);
}

function gaugeAfter({ product, meter, kind }: Report, reading: Reading, level: bigint, occurredMs: number): Gauge {
  const { changedMs = 0, carryDueMs } = reading.gauge ?? {};
  return {
    product,
    meter: meter.key,
    level,
    changedMs: kind === 'carry' ? changedMs : Math.max(changedMs, occurredMs),
    // A replica whose clock lags at the turn of the month must not make a month due twice.
    carryDueMs: level === 0n ? null : Math.max(carryDueMs ?? 0, reading.period.endMs),
  };
}
