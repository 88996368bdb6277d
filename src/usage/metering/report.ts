// A report, and what can become of it. Quantities are millionths of a unit.
import type { Meter } from '../../catalog/catalog.js';
import type { NewEvent } from '../../events/event-types.js';
import type { Counter, Gauge } from './account-state.js';
import type { Spend } from './monthly-spend.js';

export interface Report {
  /** `count` adds to a counter. On a gauge, `change` moves the level, `set` names it, and `carry` starts a month. */
  kind: 'count' | 'change' | 'set' | 'carry';
  product: string;
  meter: Meter;
  quantity: bigint;
  /** Left out for the moment at which it is metered. */
  atMs?: number;
  allowDebt: boolean;
  userId?: string | null;
  idempotencyKey?: string;
  /** As JSON. */
  metadata?: string;
  hold?: HoldAction;
}

export interface Placing {
  action: 'place';
  id: string;
  ttlMs: number;
  settlementKey: string | null;
}

export type HoldAction = Placing | { action: 'settle' | 'release' | 'expire'; id: string };

export interface Hold extends Pick<Counter, 'product' | 'meter' | 'scope' | 'periodStartMs'> {
  accountId: string;
  id: string;
  userId: string | null;
  quantity: bigint;
  status: 'open' | 'settled' | 'released' | 'expired';
  placedMs: number;
  expiresMs: number;
  settlementKey: string | null;
}

/** What a report did. It is stored, so that a repeat can get the same answer. */
export interface Receipt {
  /** `ignored` is a `set` that was dated before the last change. */
  kind: Report['kind'] | 'ignored';
  quantity: bigint;
  usageAfter: bigint;
  /** Null for no limit, as `remaining` is. */
  included: bigint | null;
  remaining: bigint | null;
  chargedMicros: bigint;
  balanceAfterMicros: bigint;
}

/** A report that is accepted, with all that it changes. */
export interface Metered extends Receipt {
  report: Report;
  occurredMs: number;
  planVersionId: number | null;
  /** What it adds to the counter or the level. */
  delta: bigint;
  overage: bigint;
  accruedMicros: bigint;
  /** As it is after the report, like `counter` and `gauge`. */
  spend: Spend;
  counter: Counter;
  gauge: Gauge | undefined;
  alerts: NewEvent[];
}

export type Refused =
  | {
      refused: 'no_plan' | 'meter_not_in_plan' | 'too_large' | 'out_of_window' | 'idempotency_conflict' | 'hold_pruned';
    }
  | { refused: 'limit_exceeded'; limit: bigint; usage: bigint }
  | { refused: 'insufficient_credits'; requiredMicros: bigint; balanceMicros: bigint }
  | { refused: 'spend_cap_reached'; requiredMicros: bigint; monthMs: number }
  | { refused: 'hold_closed'; status: Hold['status'] };

export type Refusing = Refused & { requiredPlan?: string };

export interface Accepted {
  receipt: Receipt;
  isRepeat: boolean;
  hold?: Hold;
}

export type Outcome = Accepted | Refusing;
