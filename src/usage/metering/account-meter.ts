import { storedMeter } from '../../catalog/lookups.js';
import type { NewEvent } from '../../events/event-types.js';
import { DAY_MS, isoTime, MINUTE_MS } from '../../platform/clock.js';
import { fromMicros } from '../../platform/money/micros.js';
import { planInForce, type CatalogHistory, type PlanInForce } from '../../subscriptions/in-force/plan-in-force.js';
import { isSameCounter, isSameMeter, type AccountState, type Counter, type Gauge } from './account-state.js';
import { meterReport, pricedAtMs, type Moment } from './meter-report.js';
import { spendMonthOf, spentIn } from './monthly-spend.js';
import type { Metered, Outcome, Receipt, Refusing, Refused, Report } from './report.js';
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
  readonly alerts: NewEvent[] = [];
  /** Whether the account's own row must be written. */
  isAccountChanged = false;
  private readonly receipts = new Map<string, Receipt>();
  private readonly moment: Moment;

  constructor(
    readonly state: AccountState,
    private readonly catalogs: CatalogHistory,
    readonly nowMs: number,
  ) {
    this.moment = { nowMs, catalog: catalogs.current };
    // In a fixed order, because a balance may not reach to all of them.
    for (const gauge of state.gauges.toSorted(byName)) this.carry(gauge);
  }

  /** `stored` is the receipt of an earlier report with the same idempotency key. */
  record(report: Report, stored?: Receipt): Outcome {
    const { product, meter, idempotencyKey, atMs, hold } = report;
    const key = idempotencyKey === undefined ? undefined : `${product} ${meter.key} ${idempotencyKey}`;
    const first = stored ?? (key === undefined ? undefined : this.receipts.get(key));
    if (first)
      return isRepeatOf(first, report) ? { receipt: first, isRepeat: true } : { refused: 'idempotency_conflict' };

    const { nowMs } = this;
    if (atMs !== undefined && !hold && (atMs < nowMs - OLDEST_REPORT_MS || atMs > nowMs + FURTHEST_AHEAD_MS)) {
      return { refused: 'out_of_window' };
    }
    const result = this.decide(report);
    if ('refused' in result) return result;
    this.apply(result);
    if (key !== undefined) this.receipts.set(key, result);
    return { receipt: result, isRepeat: false };
  }

  /** What the report would do. Only a first refusal at the spend cap has an effect, which is to announce it. */
  decide(report: Report): Metered | Refusing {
    const inForce = this.planAt(report.product, pricedAtMs(report, this.nowMs));
    const result = this.preview(report, inForce);
    if (!('refused' in result)) return result;
    if (result.refused === 'spend_cap_reached') this.announceCap(result.monthMs);
    const takes = (supposed: PlanInForce): boolean => !('refused' in this.preview(report, supposed));
    return { ...result, requiredPlan: requiredPlan(this.moment.catalog, report.product, inForce, this.nowMs, takes) };
  }

  /** What the report would do under a plan. It changes nothing. */
  preview(report: Report, inForce: PlanInForce | null): Metered | Refused {
    return meterReport(this.state, report, inForce, this.moment);
  }

  planAt(product: string, atMs: number): PlanInForce | null {
    return planInForce(this.state, product, atMs, this.catalogs);
  }

  /** Keeps the account's totals of what is held in step with its counters. */
  putCounter(counter: Counter): void {
    const { state } = this;
    const before = put(state.counters, counter, isSameCounter);
    put(this.changedCounters, counter, isSameCounter);
    if (!before?.held && !counter.held) return;
    state.heldMicros += counter.heldMicros - (before?.heldMicros ?? 0n);
    state.heldSpendMicros += counter.heldSpendMicros - (before?.heldSpendMicros ?? 0n);
    this.isAccountChanged = true;
  }

  /** Brings a level into each month that has begun since it was last touched. */
  private carry({ product, meter: key, carryDueMs }: Gauge): void {
    let atMs = carryDueMs;
    while (atMs !== null && atMs <= this.nowMs) {
      const meter = storedMeter(this.moment.catalog, key);
      const report: Report = { kind: 'carry', product, meter, quantity: 0n, atMs, allowDebt: true };
      const priced = this.preview(report, this.planAt(product, atMs));
      // Only a total too large to store can refuse a carry. The level then goes on without a charge.
      const result = 'refused' in priced ? this.preview(report, null) : priced;
      if ('refused' in result) throw new Error(`The level of ${key} cannot be carried: ${result.refused}`);
      this.apply(result);
      atMs = result.gauge?.carryDueMs ?? null;
    }
  }

  private apply(metered: Metered): void {
    const { state } = this;
    const isCharged = metered.chargedMicros !== 0n;
    state.balanceMicros = metered.balanceAfterMicros;
    this.recorded.push({ metered, ledgerSequence: isCharged ? ++state.ledgerSequence : null });
    this.alerts.push(...metered.alerts);
    this.putCounter(metered.counter);
    if (metered.gauge) {
      put(state.gauges, metered.gauge, isSameMeter);
      put(this.changedGauges, metered.gauge, isSameMeter);
    }
    if (!isCharged && metered.spend === state.spend) return;
    state.spend = metered.spend;
    this.isAccountChanged = true;
    const { enabled, thresholdMicros } = state.autoReload;
    if (isCharged && enabled && state.balanceMicros < (thresholdMicros ?? 0n)) state.reloadWantedMs ??= this.nowMs;
    const monthMs = spendMonthOf(this.nowMs, this.nowMs);
    if (state.spendCapMicros !== null && spentIn(state.spend, monthMs) >= state.spendCapMicros)
      this.announceCap(monthMs);
  }

  private announceCap(monthMs: number): void {
    const { state } = this;
    const isPast = monthMs !== spendMonthOf(this.nowMs, this.nowMs);
    if (state.spendCapMicros === null || isPast || state.capAlertedMonthMs === monthMs) return;
    state.capAlertedMonthMs = monthMs;
    this.isAccountChanged = true;
    const amounts = { spendCap: fromMicros(state.spendCapMicros), spent: fromMicros(spentIn(state.spend, monthMs)) };
    const data = { ...amounts, currency: this.moment.catalog.currency, monthStart: isoTime(monthMs) };
    this.alerts.push({ type: 'usage.spend_cap_reached', data });
  }
}

function byName(a: Gauge, b: Gauge): number {
  return (a.product === b.product ? a.meter < b.meter : a.product < b.product) ? -1 : 1;
}

function isRepeatOf(first: Receipt, report: Report): boolean {
  return first.quantity === report.quantity && (first.kind === 'ignored' ? 'set' : first.kind) === report.kind;
}

/** Gives the item that it replaces. */
function put<Item>(items: Item[], item: Item, isSame: (a: Item, b: Item) => boolean): Item | undefined {
  const index = items.findIndex((other) => isSame(other, item));
  const replaced = items[index];
  items[index === -1 ? items.length : index] = item;
  return replaced;
}
