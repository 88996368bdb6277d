// Loads the state of many accounts in one query, and so from one snapshot.
import type { QueryArrayConfig } from 'pg';
import type { Catalogs } from '../../catalog/catalogs.js';
import { bigOrNull, Columns, epochMs, probe } from '../../platform/database/columns.js';
import type { Deal } from '../../subscriptions/in-force/deal.js';
import type { Span } from '../../subscriptions/in-force/plan-in-force.js';
import type { AccountState, Counter, Gauge } from '../metering/account-state.js';

export interface StateRequest {
  accountId: string;
  /** Whose counters and gauges are needed, or null for all products. */
  product: string | null;
  /** The earliest moment whose period is needed. */
  sinceMs: number;
}

const requests = new Columns<StateRequest>({
  account_id: ['uuid', (request) => request.accountId],
  product: ['text', (request) => request.product],
  since: ['timestamptz', (request) => request.sinceMs],
});

// A period starts at most 31 days before any moment in it, unless it is a span's first period. A hold keeps it in
// play for a day more, also in another product, because the spend cap is the account's.
const LOAD_SQL = `
  SELECT a.id, a.balance_micros, a.held_micros, a.ledger_sequence, ${epochMs('a.next_expiry_at')},
    coalesce((SELECT is_admin FROM users WHERE id = a.id), false),
    spans.list,
    (SELECT json_agg(json_build_array(c.product, meter, period_scope, ${epochMs('period_start')}, used::text, held::text,
        c.held_micros::text, c.held_spend_micros::text, overage::text, charged_micros::text, accrued_micros::text, alerted_percent))
      FROM usage_counters c
      WHERE c.account_id = a.id AND period_start >= least(r.since - interval '32 days', spans.first_period_start)
        AND (c.product = coalesce(r.product, c.product) OR c.held_spend_micros > 0)),
    (SELECT json_agg(json_build_array(g.product, meter, level::text, ${epochMs('changed_at')}, ${epochMs('carry_due_at')}))
      FROM gauge_levels g WHERE g.account_id = a.id AND g.product = coalesce(r.product, g.product)),
    CASE WHEN a.has_deals THEN (
      SELECT json_agg(json_build_object('product', d.product, 'terms', terms, 'startsMs', ${epochMs('starts_at')},
        'endsMs', ${epochMs('ends_at')}))
      FROM deals d WHERE d.account_id = a.id AND d.product = coalesce(r.product, d.product)) END,
    a.held_spend_micros, ${epochMs('a.spend_month')}, a.spend_micros, a.earlier_spend_micros, a.earliest_spend_micros,
    a.spend_cap_micros, ${epochMs('a.cap_alerted_month')}, a.reload_enabled, a.reload_threshold_micros, a.reload_amount_micros,
    ${epochMs('a.reload_wanted_at')}
  FROM ${requests.table('r')}
  JOIN ${probe('accounts', 'id = r.account_id')} a ON true
  CROSS JOIN LATERAL (
    SELECT min(first_period_start) FILTER (WHERE first_period_end > r.since) AS first_period_start,
      json_agg(json_build_array(subscription_id,
        (SELECT CASE WHEN status = 'active' AND overdue_since IS NOT NULL THEN 'past_due' ELSE status END
          FROM subscriptions s WHERE s.id = subscription_id),
        plan_version_id, ${epochMs('starts_at')}, ${epochMs('ends_at')}, ${epochMs('anchor_at')},
        ${epochMs('first_period_start')}, ${epochMs('first_period_end')})) AS list
    FROM plan_spans WHERE account_id = a.id
  ) spans
  ORDER BY r.n`;

type Ms = number | null;
type Big = string;
type SpanRow = [id: string, status: string, version: number, starts: number, ends: Ms, anchor: Ms, from: Ms, to: Ms];
type CounterRow = [
  product: string,
  meter: string,
  scope: string,
  start: number,
  ...totals: [Big, Big, Big, Big, Big, Big, Big],
  alertedPercent: number,
];
type GaugeRow = [product: string, meter: string, level: Big, changed: number, carryDue: Ms];
export type StateRow = [
  ...account: [id: string, balance: Big, held: Big, sequence: Big, nextExpiry: Ms, isAdmin: boolean],
  ...lists: [SpanRow[] | null, CounterRow[] | null, GaugeRow[] | null, Deal[] | null],
  ...spending: [held: Big, month: Ms, spend: Big, earlier: Big, earliest: Big, cap: Big | null, alerted: Ms],
  ...reloading: [enabled: boolean, threshold: Big | null, amount: Big | null, wanted: Ms],
];

export function stateQuery(batch: readonly StateRequest[]): QueryArrayConfig {
  return { name: 'load-states', text: LOAD_SQL, values: requests.values(batch), rowMode: 'array' };
}

export async function toStates(rows: StateRow[], catalogs: Catalogs): Promise<AccountState[]> {
  await catalogs.loadVersions(rows.flatMap((row) => row[6]?.map((span) => span[2]) ?? []));
  return rows.map((row) => toState(row, catalogs));
}

function toState(row: StateRow, catalogs: Catalogs): AccountState {
  const [id, balance, held, sequence, nextExpiryMs, isAdmin, spans, counters, gauges, deals, ...rest] = row;
  const [heldSpend, monthMs, spend, earlier, earliest, cap, capAlertedMonthMs, ...reloading] = rest;
  const [enabled, threshold, amount, reloadWantedMs] = reloading;
  return {
    id,
    balanceMicros: BigInt(balance),
    heldMicros: BigInt(held),
    heldSpendMicros: BigInt(heldSpend),
    spend: { monthMs, totals: [BigInt(spend), BigInt(earlier), BigInt(earliest)] },
    spendCapMicros: bigOrNull(cap),
    capAlertedMonthMs,
    autoReload: { enabled, thresholdMicros: bigOrNull(threshold), amountMicros: bigOrNull(amount) },
    reloadWantedMs,
    ledgerSequence: BigInt(sequence),
    nextExpiryMs,
    isAdmin,
    spans: spans?.map((span) => toSpan(span, catalogs)) ?? [],
    deals: deals ?? undefined,
    counters: counters?.map(toCounter) ?? [],
    gauges: gauges?.map(toGauge) ?? [],
  };
}

function toSpan(row: SpanRow, catalogs: Catalogs): Span {
  const [subscriptionId, status, versionId, startsMs, endsMs, anchorMs, startMs, endMs] = row;
  const firstPeriod = startMs === null || endMs === null ? null : { startMs, endMs };
  return { subscriptionId, status, plan: catalogs.version(versionId), startsMs, endsMs, anchorMs, firstPeriod };
}

function toCounter(row: CounterRow): Counter {
  const [
    product,
    meter,
    scope,
    periodStartMs,
    used,
    held,
    heldMicros,
    heldSpend,
    overage,
    charged,
    accrued,
    alertedPercent,
  ] = row;
  return {
    product,
    meter,
    scope,
    periodStartMs,
    used: BigInt(used),
    held: BigInt(held),
    heldMicros: BigInt(heldMicros),
    heldSpendMicros: BigInt(heldSpend),
    overage: BigInt(overage),
    chargedMicros: BigInt(charged),
    accruedMicros: BigInt(accrued),
    alertedPercent,
  };
}

function toGauge([product, meter, level, changedMs, carryDueMs]: GaugeRow): Gauge {
  return { product, meter, level: BigInt(level), changedMs, carryDueMs };
}
