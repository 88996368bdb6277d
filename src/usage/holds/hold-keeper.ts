import type { AccountMeter } from '../metering/account-meter.js';
import { isSameCounter, isSameMeter } from '../metering/account-state.js';
import { withoutHold } from '../metering/meter-report.js';
import type { Hold, HoldAction, Outcome, Placing, Receipt, Report } from '../metering/report.js';

/** Places and closes holds in memory, on top of their accounts' meters, and keeps those that must be written. */
export class HoldKeeper {
  readonly changed = new Map<string, Hold>();

  /** `stored` has the holds that the batch names, by id, as read under their accounts' locks. */
  constructor(private readonly stored: ReadonlyMap<string, Hold>) {}

  /** `receipt` is that of an earlier settlement, or of a report with the settlement's key. */
  act(meter: AccountMeter, report: Report, action: HoldAction, receipt: Receipt | undefined): Outcome {
    const hold = this.changed.get(action.id) ?? this.stored.get(action.id);
    if (action.action === 'place') return hold ? this.repeat(meter, report, hold) : this.place(meter, report, action);
    if (!hold) return { refused: 'hold_pruned' };
    if (action.action === 'settle') return this.settle(meter, report, hold, receipt);
    if (hold.status === 'settled') return { refused: 'hold_closed', status: hold.status };
    if (hold.status !== 'open') return { receipt: standing(meter, report), isRepeat: true, hold };
    const closed = this.close(meter, report, hold, action.action === 'expire' ? 'expired' : 'released');
    return { receipt: standing(meter, report), isRepeat: false, hold: closed };
  }

  private place(meter: AccountMeter, report: Report, { id, ttlMs, settlementKey }: Placing): Outcome {
    const result = meter.decide(report);
    if ('refused' in result) return result;
    meter.putCounter(result.counter);
    const { product, meter: key, scope, periodStartMs } = result.counter;
    const hold: Hold = {
      accountId: meter.state.id,
      id,
      product,
      meter: key,
      scope,
      periodStartMs,
      userId: report.userId ?? null,
      quantity: report.quantity,
      status: 'open',
      placedMs: meter.nowMs,
      expiresMs: meter.nowMs + ttlMs,
      settlementKey,
    };
    this.changed.set(id, hold);
    return { receipt: result, isRepeat: false, hold };
  }

  private repeat(meter: AccountMeter, report: Report, hold: Hold): Outcome {
    if (hold.quantity !== report.quantity) return { refused: 'idempotency_conflict' };
    return { receipt: standing(meter, report), isRepeat: true, hold };
  }

  /** The work was done whether or not the hold lasted, so an expired one is settled too. */
  private settle(meter: AccountMeter, report: Report, hold: Hold, receipt: Receipt | undefined): Outcome {
    if (hold.status === 'released') return { refused: 'hold_closed', status: hold.status };
    // Pruning takes no lock, so it can come between the reading of the hold and that of its receipt.
    if (!receipt && this.stored.get(hold.id)?.status === 'settled') return { refused: 'hold_pruned' };
    if (hold.status === 'open') this.close(meter, report, hold, 'expired');
    const outcome = meter.record(report, receipt);
    if ('refused' in outcome) return outcome;
    const settled: Hold = { ...hold, status: 'settled' };
    if (hold.status !== 'settled') this.changed.set(hold.id, settled);
    return { ...outcome, hold: settled };
  }

  private close(meter: AccountMeter, report: Report, hold: Hold, status: Hold['status']): Hold {
    const { counters, gauges } = meter.state;
    const counter = counters.find((stored) => isSameCounter(stored, hold));
    if (!counter) throw new Error(`The counter of the hold ${hold.id} is not loaded`);
    const usage =
      report.kind === 'count' ? counter.used : (gauges.find((gauge) => isSameMeter(gauge, hold))?.level ?? 0n);
    meter.putCounter(withoutHold(counter, usage, hold.quantity, meter.planAt(hold.product, hold.placedMs)));
    const closed = { ...hold, status };
    this.changed.set(hold.id, closed);
    return closed;
  }
}

/** Where the meter stands, as the receipt of a report of nothing. */
function standing(meter: AccountMeter, report: Report): Receipt {
  const nothing = meter.decide({ ...report, quantity: 0n, allowDebt: true, hold: undefined });
  if (!('refused' in nothing)) return { ...nothing, kind: 'ignored' };
  const balanceAfterMicros = meter.state.balanceMicros;
  return {
    kind: 'ignored',
    quantity: 0n,
    usageAfter: 0n,
    included: 0n,
    remaining: 0n,
    chargedMicros: 0n,
    balanceAfterMicros,
  };
}
