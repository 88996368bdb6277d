// Writes all that a batch has changed in one statement.
import type { QueryConfig } from 'pg';
import { Columns } from '../../platform/database/columns.js';
import type { AccountMeter, Recorded } from '../metering/account-meter.js';
import type { AccountState, Counter, Gauge } from '../metering/account-state.js';

type Of<Row> = readonly [accountId: string, row: Row];

const events = new Columns<Of<Recorded>>({
  account_id: ['uuid', ([accountId]) => accountId],
  occurred_at: ['timestamptz', ([, { metered }]) => metered.occurredMs],
  kind: ['text', ([, { metered }]) => metered.kind],
  product: ['text', ([, { metered }]) => metered.counter.product],
  meter: ['text', ([, { metered }]) => metered.counter.meter],
  user_id: ['uuid', ([, { metered }]) => metered.report.userId],
  idempotency_key: ['text', ([, { metered }]) => metered.report.idempotencyKey],
  quantity: ['bigint', ([, { metered }]) => metered.quantity],
  delta: ['bigint', ([, { metered }]) => metered.delta],
  period_scope: ['text', ([, { metered }]) => metered.counter.scope],
  period_start: ['timestamptz', ([, { metered }]) => metered.counter.periodStartMs],
  plan_version_id: ['integer', ([, { metered }]) => metered.planVersionId],
  usage_after: ['bigint', ([, { metered }]) => metered.usageAfter],
  included: ['bigint', ([, { metered }]) => metered.included],
  remaining: ['bigint', ([, { metered }]) => metered.remaining],
  overage: ['bigint', ([, { metered }]) => metered.overage],
  charged_micros: ['bigint', ([, { metered }]) => metered.chargedMicros],
  accrued_micros: ['bigint', ([, { metered }]) => metered.accruedMicros],
  balance_after_micros: ['bigint', ([, { metered }]) => metered.balanceAfterMicros],
  metadata: ['text', ([, { metered }]) => metered.report.metadata],
  ledger_sequence: ['bigint', ([, { ledgerSequence }]) => ledgerSequence],
});
const EVENT_NAMES = events.names.replace(/, (included|remaining|balance_after_micros|ledger_sequence)/g, '');
const RECEIPT_NAMES = `account_id, idempotency_key, product, meter, kind, quantity, usage_after, included, remaining,
  charged_micros, balance_after_micros`;

const counters = new Columns<Of<Counter>>({
  account_id: ['uuid', ([accountId]) => accountId],
  period_start: ['timestamptz', ([, counter]) => counter.periodStartMs],
  product: ['text', ([, counter]) => counter.product],
  meter: ['text', ([, counter]) => counter.meter],
  period_scope: ['text', ([, counter]) => counter.scope],
  used: ['bigint', ([, counter]) => counter.used],
  held: ['bigint', ([, counter]) => counter.held],
  held_micros: ['bigint', ([, counter]) => counter.heldMicros],
  held_spend_micros: ['bigint', ([, counter]) => counter.heldSpendMicros],
  overage: ['bigint', ([, counter]) => counter.overage],
  charged_micros: ['bigint', ([, counter]) => counter.chargedMicros],
  accrued_micros: ['bigint', ([, counter]) => counter.accruedMicros],
  alerted_percent: ['integer', ([, counter]) => counter.alertedPercent],
});

const gauges = new Columns<Of<Gauge>>({
  account_id: ['uuid', ([accountId]) => accountId],
  product: ['text', ([, gauge]) => gauge.product],
  meter: ['text', ([, gauge]) => gauge.meter],
  level: ['bigint', ([, gauge]) => gauge.level],
  changed_at: ['timestamptz', ([, gauge]) => gauge.changedMs],
  carry_due_at: ['timestamptz', ([, gauge]) => gauge.carryDueMs],
});

const balances = new Columns<AccountState>({
  id: ['uuid', (state) => state.id],
  balance_micros: ['bigint', (state) => state.balanceMicros],
  ledger_sequence: ['bigint', (state) => state.ledgerSequence],
  held_micros: ['bigint', (state) => state.heldMicros],
  held_spend_micros: ['bigint', (state) => state.heldSpendMicros],
  spend_month: ['timestamptz', (state) => state.spend.monthMs],
  spend_micros: ['bigint', (state) => state.spend.totals[0]],
  earlier_spend_micros: ['bigint', (state) => state.spend.totals[1]],
  earliest_spend_micros: ['bigint', (state) => state.spend.totals[2]],
  cap_alerted_month: ['timestamptz', (state) => state.capAlertedMonthMs],
  reload_wanted_at: ['timestamptz', (state) => state.reloadWantedMs],
});

// The accounts exist, and are locked. Unlike a join, an upsert finds each by its key whatever the planner believes.
const WRITE_SQL = `
  WITH new AS (SELECT *, gen_random_uuid() AS id FROM ${events.table('e', 1)}),
  events AS (
    INSERT INTO usage_events (${EVENT_NAMES}, id, recorded_at) SELECT ${EVENT_NAMES}, id, $1::timestamptz FROM new
  ), receipts AS (
    INSERT INTO usage_receipts (${RECEIPT_NAMES}, recorded_at)
    SELECT ${RECEIPT_NAMES}, $1 FROM new WHERE idempotency_key IS NOT NULL
  ), entries AS (
    INSERT INTO ledger_entries
      (account_id, sequence, id, kind, amount_micros, balance_after_micros, product, meter, cause_id, created_at)
    SELECT account_id, ledger_sequence, id, 'usage', -charged_micros, balance_after_micros, product, meter, id, $1
    FROM new WHERE ledger_sequence IS NOT NULL
  ), counters AS (
    INSERT INTO usage_counters (${counters.names})
    SELECT ${counters.names} FROM ${counters.table('c', 1 + events.count)}
    ${counters.onConflictUpdate(5)}
  ), gauges AS (
    INSERT INTO gauge_levels (${gauges.names})
    SELECT ${gauges.names} FROM ${gauges.table('g', 1 + events.count + counters.count)}
    ${gauges.onConflictUpdate(3)}
  )
  INSERT INTO accounts (${balances.names}, created_at)
  SELECT ${balances.names}, $1 FROM ${balances.table('b', 1 + events.count + counters.count + gauges.count)}
  ${balances.onConflictUpdate(1)}`;

export function writeQuery(meters: readonly AccountMeter[], nowMs: number): QueryConfig {
  const all = <Row>(rowsOf: (meter: AccountMeter) => Row[]): Of<Row>[] =>
    meters.flatMap((meter) => rowsOf(meter).map((row) => [meter.state.id, row] as const));
  const values = [
    new Date(nowMs).toISOString(),
    ...events.values(all((meter) => meter.recorded)),
    ...counters.values(all((meter) => meter.changedCounters)),
    ...gauges.values(all((meter) => meter.changedGauges)),
    ...balances.values(meters.filter((meter) => meter.isAccountChanged).map((meter) => meter.state)),
  ];
  return { name: 'write-usage', text: WRITE_SQL, values };
}
