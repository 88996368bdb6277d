import { DAY_MS, MINUTE_MS } from '../platform/clock.js';
import { planInForce, type CatalogHistory, type PlanInForce } from '../subscriptions/plan-in-force.js';
import { isSameCounter, isSameMeter, type AccountState, type Counter, type Gauge } from './account-state.js';
import { meterReport, pricedAtMs, type Moment } from './meter-report.js';
import type { Metered, Outcome, Receipt, Refused, Report } from './report.js';
import { requiredPlan } from './required-plan.js';

export const OLDEST_REPORT_MS = 35 * DAY_MS;
const FURTHEST_AHEAD_MS = 5 * MINUTE_MS;

export interface Recorded {
  metered: Metered;
  /** Null if nothing was charged. */
  ledgerSequence: bigint | null;
}

/** Takes one account's reports in order, in memory, and keeps what must then be written. */
export class AccountMeter {
  readonly recorded: Recorded[] = [];
  readonly changedCounters: Counter[] = [];
  readonly changedGauges: Gauge[] = [];
  private readonly receipts = new Map<string, Receipt>();
  private readonly moment: Moment;

  constructor(
    readonly state: AccountState,
    private readonly catalogs: CatalogHistory,
    nowMs: number,
  ) {
    this.moment = { nowMs, catalog: catalogs.current };
    // In a fixed order, because a balance may not reach to all of them.
    for (const gauge of state.gauges.toSorted(byName)) this.carry(gauge);
  }

  /** `stored` is the receipt of an earlier report with the same idempotency key. */
  record(report: Report, stored?: Receipt): Outcome {
    const { product, meter, idempotencyKey, atMs } = report;
    const key = idempotencyKey === undefined ? undefined : `${product} ${meter.key} ${idempotencyKey}`;
    const first = stored ?? (key === undefined ? undefined : this.receipts.get(key));
    if (first)
      return isRepeatOf(first, report) ? { receipt: first, isRepeat: true } : { refused: 'idempotency_conflict' };

    const { nowMs } = this.moment;
    if (atMs !== undefined && (atMs < nowMs - OLDEST_REPORT_MS || atMs > nowMs + FURTHEST_AHEAD_MS)) {
      return { refused: 'out_of_window' };
    }
    const inForce = this.planAt(report);
    const result = this.preview(report, inForce);
    if ('refused' in result) return { ...result, requiredPlan: this.planThatTakes(report, inForce) };
    this.apply(result);
    if (key !== undefined) this.receipts.set(key, result);
    return { receipt: result, isRepeat: false };
  }

  /** What the report would do under a plan. It changes nothing. */
  preview(report: Report, inForce: PlanInForce | null): Metered | Refused {
    return meterReport(this.state, report, inForce, this.moment);
  }

  private planAt(report: Report): PlanInForce | null {
    return planInForce(this.state, report.product, pricedAtMs(report, this.moment.nowMs), this.catalogs);
  }

  private planThatTakes(report: Report, present: PlanInForce | null): string | undefined {
    const { catalog, nowMs } = this.moment;
    const takes = (supposed: PlanInForce): boolean => !('refused' in this.preview(report, supposed));
    return requiredPlan(catalog, report.product, present, nowMs, takes);
  }

  /** Brings a level into each month that has begun since it was last touched. */
  private carry({ product, meter: key, carryDueMs }: Gauge): void {
    let atMs = carryDueMs;
    while (atMs !== null && atMs <= this.moment.nowMs) {
      const meter = this.moment.catalog.meters.get(key);
      if (!meter) throw new Error(`The catalog has never had the meter ${key}`);
      const report: Report = { kind: 'carry', product, meter, quantity: 0n, atMs, allowDebt: true };
      const priced = this.preview(report, this.planAt(report));
      // Only a total too large to store can refuse a carry. The level then goes on without a charge.
      const result = 'refused' in priced ? this.preview(report, null) : priced;
      if ('refused' in result) throw new Error(`The level of ${key} cannot be carried: ${result.refused}`);
      this.apply(result);
      atMs = result.gauge?.carryDueMs ?? null;
    }
  }

  private apply(metered: Metered): void {
    const { state } = this;
    state.balanceMicros = metered.balanceAfterMicros;
    this.recorded.push({ metered, ledgerSequence: metered.chargedMicros === 0n ? null : ++state.ledgerSequence });
    put(state.counters, metered.counter, isSameCounter);
    put(this.changedCounters, metered.counter, isSameCounter);
    if (!metered.gauge) return;
    put(state.gauges, metered.gauge, isSameMeter);
    put(this.changedGauges, metered.gauge, isSameMeter);
  }
}

function byName(a: Gauge, b: Gauge): number {
  return (a.product === b.product ? a.meter < b.meter : a.product < b.product) ? -1 : 1;
}

function isRepeatOf(first: Receipt, report: Report): boolean {
  return first.quantity === report.quantity && (first.kind === 'ignored' ? 'set' : first.kind) === report.kind;
}

function put<Item>(items: Item[], item: Item, isSame: (a: Item, b: Item) => boolean): void {
  const index = items.findIndex((other) => isSame(other, item));
  items[index === -1 ? items.length : index] = item;
}
