// Turns old reports into sums by the hour. It walks the accounts, because an index of time would cost every report.
import type { Transaction } from '../platform/database/database.js';
import type { PruningRule } from './pruning-rule.js';

const ACCOUNTS_AT_ONCE = 500;
const REPORTS_AT_ONCE = 1000;
const LOWEST_ID = '00000000-0000-0000-0000-000000000000';

type Key = [accountId: string, occurredAt: string, id: string];

const NEXT_SQL = `
  SELECT a.id, to_json(occurred_at) #>> '{}' AS "occurredAt", e.id AS "reportId"
  FROM (SELECT id FROM accounts WHERE id >= $1::uuid ORDER BY id LIMIT ${ACCOUNTS_AT_ONCE}) a, LATERAL (
    SELECT occurred_at, id FROM usage_events
    WHERE account_id = a.id AND occurred_at < $4
      AND (occurred_at, id) > (CASE WHEN a.id = $1::uuid THEN $2::text::timestamptz ELSE '-infinity' END, $3::uuid)
    ORDER BY occurred_at, id LIMIT ${REPORTS_AT_ONCE}
  ) e ORDER BY a.id, occurred_at, e.id LIMIT ${REPORTS_AT_ONCE}`;

// A close bills the periods and the calendar months that ended before the running period began.
const AWAITS_BILL = `e.accrued_micros <> 0 AND EXISTS (
  SELECT FROM overage_periods p WHERE p.account_id = e.account_id AND p.due_at IS NOT NULL
    AND p.starts_at <= CASE e.period_scope WHEN 'month' THEN e.period_start + interval '1 month' ELSE e.recorded_at END
  OFFSET 0)`;

// A gauge's overage is traced to its subscription by its exact time, at every close.
const hourOf = (time: string): string =>
  `CASE WHEN period_scope = 'month' AND accrued_micros <> 0 THEN ${time} ELSE date_trunc('hour', ${time}, 'UTC') END`;
const ALIKE = 'account_id, kind, product, meter, user_id, period_scope, period_start, plan_version_id';

// A settled hold that outlived its receipt could be settled, and charged, again.
const FOLD_SQL = `
  WITH gone AS (
    DELETE FROM usage_events e
    USING unnest($1::uuid[], $2::text[]::timestamptz[], $3::uuid[]) AS old (account_id, occurred_at, id)
    WHERE (e.account_id, e.occurred_at, e.id) = (old.account_id, old.occurred_at, old.id)
      AND e.recorded_at < $4 AND NOT (${AWAITS_BILL})
    RETURNING e.*
  ), receipts AS (
    DELETE FROM usage_receipts r USING gone g
    WHERE (r.account_id, r.idempotency_key, r.product, r.meter) = (g.account_id, g.idempotency_key, g.product, g.meter)
  ), settled AS (
    DELETE FROM holds h USING gone g
    WHERE h.id = substring(g.idempotency_key FROM '^hold ([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})$')::uuid
      AND (h.account_id, h.product, h.meter, h.status) = (g.account_id, g.product, g.meter, 'settled')
  ), settled_by_key AS (
    DELETE FROM holds h USING gone g
    WHERE (h.account_id, h.settlement_key, h.product, h.meter, h.status)
      = (g.account_id, g.idempotency_key, g.product, g.meter, 'settled')
  )
  INSERT INTO usage_sums (occurred_at, recorded_at, ${ALIKE}, id, reports, charges, quantity, delta, usage_after,
    overage, charged_micros, accrued_micros, raised_micros)
  SELECT ${hourOf('occurred_at')}, ${hourOf('recorded_at')}, ${ALIKE}, gen_random_uuid(),
    count(*), count(*) FILTER (WHERE charged_micros <> 0), coalesce(sum(quantity) FILTER (WHERE kind = 'count'), 0),
    sum(delta), max(usage_after), sum(overage), sum(charged_micros), sum(accrued_micros), sum(greatest(accrued_micros, 0))
  FROM gone GROUP BY 1, 2, ${ALIKE}`;

export const OLD_REPORTS_RULE: PruningRule = {
  name: 'usage_events',
  setting: 'USAGE_RETENTION_DAYS',
  async step(tx, cutoff, cursor) {
    const from = cursor ? (JSON.parse(cursor) as Key) : startOf(LOWEST_ID);
    const rows = await tx.$queryRawUnsafe<Record<'id' | 'occurredAt' | 'reportId', string>[]>(
      NEXT_SQL,
      ...from,
      cutoff,
    );
    const keys = rows.map(({ id, occurredAt, reportId }): Key => [id, occurredAt, reportId]);
    const columns = [0, 1, 2].map((column) => keys.map((key) => key[column]));
    if (keys.length > 0) await tx.$executeRawUnsafe(FOLD_SQL, ...columns, cutoff);
    const next = keys[REPORTS_AT_ONCE - 1] ?? (await pastVisited(tx, from[0]));
    return next ? JSON.stringify(next) : null;
  },
};

function startOf(accountId: string): Key {
  return [accountId, '-infinity', LOWEST_ID];
}

/** An account that was made since the step began can only make this one nearer, so none is passed over. */
async function pastVisited(tx: Transaction, firstId: string): Promise<Key | undefined> {
  const where = { id: { gte: firstId } };
  const account = await tx.account.findFirst({
    where,
    orderBy: { id: 'asc' },
    skip: ACCOUNTS_AT_ONCE,
    select: { id: true },
  });
  return account ? startOf(account.id) : undefined;
}
