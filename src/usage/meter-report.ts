// The one place where usage is priced. Reports, batches, previews and the monthly carry all come here. It is pure.
import type { Catalog } from '../catalog/catalog.js';
import { priceMicros } from '../catalog/rate.js';
import { balanceAlerts } from '../credits/balance-alerts.js';
import { larger, LARGEST_TOTAL_MICROS, smaller } from '../platform/micros.js';
import type { PlanInForce } from '../subscriptions/plan-in-force.js';
import { readingOf, type AccountState, type Gauge, type Reading } from './account-state.js';
import type { Metered, Refused, Report } from './report.js';
import { usageAlerts } from './usage-alerts.js';

export interface Moment {
  nowMs: number;
  catalog: Catalog;
}

/** The moment whose plan and period apply. A level is a fact of the present, whenever it changed. */
export function pricedAtMs({ kind, atMs }: Report, nowMs: number): number {
  return kind === 'count' || kind === 'carry' ? (atMs ?? nowMs) : nowMs;
}

/** `inForce` is the plan at `pricedAtMs`. */
export function meterReport(
  state: AccountState,
  report: Report,
  inForce: PlanInForce | null,
  { nowMs, catalog }: Moment,
): Metered | Refused {
  const { product, meter, kind } = report;
  const reading = readingOf(state, product, meter, inForce, pricedAtMs(report, nowMs));
  const before = reading.counter;
  const isOutdated = kind === 'set' && (report.atMs ?? Infinity) < (reading.gauge?.changedMs ?? 0);
  const usageAfter = isOutdated ? reading.usage : usageAfterReport(report, reading.usage);
  const delta = usageAfter - reading.usage;

  // A level may always stay or fall, even when the plan that allowed it has gone.
  const planLimit = inForce?.terms.limits.get(meter.key);
  if (planLimit === undefined && (kind === 'count' || delta > 0n)) {
    return { refused: inForce ? 'meter_not_in_plan' : 'no_plan' };
  }
  const limit = planLimit === undefined ? 0n : planLimit;
  const rate = planLimit === undefined ? undefined : inForce?.plan.overage?.rates.get(meter.key);
  if (!rate && limit !== null && delta > 0n && usageAfter + before.held > limit && !report.allowDebt) {
    return { refused: 'limit_exceeded', limit, usage: reading.usage };
  }

  // A gauge pays for its peak, and a counter's total is its own peak.
  const used = larger(before.used, usageAfter);
  const overageBefore = limit === null ? 0n : larger(0n, before.used - limit);
  const overageAfter = limit === null ? 0n : larger(0n, used - limit);
  // Pricing the running total, not the report, keeps rounding independent of how usage is split.
  const costMicros = rate ? priceMicros(rate, overageAfter) - priceMicros(rate, overageBefore) : 0n;
  const accruedMicros = inForce?.plan.overage?.pay === 'invoice' ? costMicros : 0n;
  let chargedMicros = costMicros - accruedMicros;

  const availableMicros = larger(0n, state.balanceMicros - state.heldMicros);
  if (kind === 'carry') {
    // Someone who has left files on a free plan and gone must not sink into debt.
    if (!inForce?.span) chargedMicros = smaller(chargedMicros, availableMicros);
  } else if (chargedMicros > availableMicros && !report.allowDebt) {
    return { refused: 'insufficient_credits', requiredMicros: chargedMicros, balanceMicros: state.balanceMicros };
  }

  const overage = overageAfter - overageBefore;
  const balanceAfterMicros = state.balanceMicros - chargedMicros;
  const counter = {
    ...before,
    used,
    overage: before.overage + overage,
    chargedMicros: before.chargedMicros + chargedMicros,
    accruedMicros: before.accruedMicros + accruedMicros,
  };
  const totals = [used, counter.chargedMicros, counter.accruedMicros, -balanceAfterMicros];
  if (totals.some((total) => total > LARGEST_TOTAL_MICROS)) return { refused: 'too_large' };

  const alerts = balanceAlerts(state.balanceMicros, balanceAfterMicros, catalog);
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
    remaining: limit === null ? null : larger(0n, limit - usageAfter - before.held),
    overage,
    chargedMicros,
    accruedMicros,
    balanceAfterMicros,
    counter,
    gauge: kind === 'count' ? undefined : gaugeAfter(report, reading, usageAfter, occurredMs),
    alerts,
  };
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
