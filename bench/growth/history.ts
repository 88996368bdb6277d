// Five months of a hub's life, written by SQL as the hub would have written them. `verify` confirms that.
import { sql } from '../seed.js';

export const REPORTS_PER_ACCOUNT = 50;
/** One in so many accounts pays for Team, and has overage to be billed. */
export const ACCOUNTS_PER_SUBSCRIBER = 50;
export const CALENDAR = {
  /** The last whole month. */
  month: '2070-12',
  today: '2071-01-20T00:00:00Z',
  afterClose: '2071-01-26T00:00:00Z',
  afterCarry: '2071-02-01T00:00:01Z',
};

const BEGINNING = "timestamptz '2070-09-01Z'";
const THIS_MONTH = "timestamptz '2071-01-01Z'";
const TERM_START = "timestamptz '2070-12-25Z'";
const TERM_END = "timestamptz '2071-01-25Z'";
const [UNIT, GRANT, CALL_PRICE, ACCRUED] = [1_000_000, 1_000_000_000_000, 2000, 2_000_000];
const versionOf = (plan: string): string => `(SELECT id FROM plan_versions WHERE plan = '${plan}')`;

// Each month has a report that uses up the allowance, eight that are charged, and one of a gauge. They come in the
// order of time, so that an account's rows lie apart, as they do in a real table.
const seedsSql = (accounts: number): string => `
  CREATE TABLE seed_accounts AS
    SELECT n, md5('account' || n)::uuid AS account_id, n % ${ACCOUNTS_PER_SUBSCRIBER} = 0 AS is_subscriber,
      md5('subscription' || n)::uuid AS subscription_id, 'user' || n || '@example.com' AS email
    FROM generate_series(0, ${accounts - 1}) n;
  CREATE TABLE seed_turns AS
    SELECT turn, period_start, period_start + make_interval(days => place) AS day,
      CASE place WHEN 9 THEN 'set' ELSE 'count' END AS kind, CASE place WHEN 9 THEN 'storage_mb' ELSE 'api_calls' END AS meter,
      quantity, CASE WHEN place = 9 AND turn > 9 THEN 0 ELSE quantity END AS delta,
      CASE place WHEN 9 THEN 50 ELSE 1000 + place END::bigint * ${UNIT} AS usage_after,
      charges * ${UNIT}::bigint AS overage, charges * ${CALL_PRICE}::bigint AS charged_micros,
      1 + sum(charges) OVER so_far AS sequence, ${GRANT} - ${CALL_PRICE} * sum(charges) OVER so_far AS balance
    FROM generate_series(0, ${REPORTS_PER_ACCOUNT - 1}) turn,
      LATERAL (SELECT turn % 10 AS place, date_add(${BEGINNING}, make_interval(months => turn / 10), 'UTC') AS period_start) t,
      LATERAL (SELECT (place BETWEEN 1 AND 8)::integer AS charges,
        CASE place WHEN 0 THEN 1000 WHEN 9 THEN 50 ELSE 1 END::bigint * ${UNIT} AS quantity) q
    WINDOW so_far AS (ORDER BY turn);
  CREATE VIEW seed_reports AS
    SELECT t.*, account_id, day + n * interval '1 ms' AS at, md5(n || ' ' || turn)::uuid AS id
    FROM seed_turns t, LATERAL (SELECT * FROM seed_accounts WHERE turn >= 0 OFFSET 0) a`;

const EVENT_COLUMNS = `account_id, occurred_at, id, kind, product, meter, user_id, idempotency_key, quantity, delta,
  period_scope, period_start, plan_version_id, usage_after, overage, charged_micros, accrued_micros, recorded_at`;
const COUNTER_COLUMNS = `account_id, product, meter, period_scope, period_start, used, overage, charged_micros,
  accrued_micros, alerted_percent`;

const LARGE_TABLES = {
  usage_events: `
    INSERT INTO usage_events (${EVENT_COLUMNS})
    SELECT account_id, at, id, kind, 'talk', meter, account_id, id, quantity, delta,
      'month', period_start, ${versionOf('free')}, usage_after, overage, charged_micros, 0, at
    FROM (SELECT * FROM seed_reports OFFSET 0) reports`,
  usage_receipts: `
    INSERT INTO usage_receipts (account_id, idempotency_key, product, meter, kind, quantity, usage_after, included,
      remaining, charged_micros, balance_after_micros, recorded_at)
    SELECT account_id, id, 'talk', meter, kind, quantity, usage_after, ${1000 * UNIT}, 0, charged_micros, balance, at
    FROM seed_reports`,
  ledger_entries: `
    INSERT INTO ledger_entries (account_id, sequence, id, kind, amount_micros, balance_after_micros, created_at)
    SELECT account_id, 1, account_id, 'grant', ${GRANT}, ${GRANT}, ${BEGINNING} FROM seed_accounts;
    INSERT INTO ledger_entries
      (account_id, sequence, id, kind, amount_micros, balance_after_micros, product, meter, cause_id, created_at)
    SELECT account_id, sequence, id, 'usage', -charged_micros, balance, 'talk', meter, id, at
    FROM (SELECT * FROM seed_reports WHERE charged_micros > 0 OFFSET 0) reports`,
  usage_counters: `
    INSERT INTO usage_counters (${COUNTER_COLUMNS})
    SELECT account_id, 'talk', meter, 'month', period_start, used, overage, charged, 0, CASE WHEN overage > 0 THEN 100 ELSE 0 END
    FROM seed_accounts, (
      SELECT meter, period_start, max(usage_after) AS used, sum(overage) AS overage, sum(charged_micros) AS charged
      FROM seed_turns GROUP BY 1, 2
    ) totals ORDER BY period_start`,
};

const ACCOUNTS_SQL = `
  INSERT INTO accounts (id, balance_micros, ledger_sequence, event_sequence, created_at, spend_month, spend_micros,
    earlier_spend_micros, earliest_spend_micros)
  SELECT account_id, balance, sequence, 1, ${BEGINNING}, ${THIS_MONTH},
    ${8 * CALL_PRICE} + is_subscriber::integer * ${ACCRUED}, ${8 * CALL_PRICE}, ${8 * CALL_PRICE}
  FROM seed_accounts, seed_turns WHERE turn = ${REPORTS_PER_ACCOUNT - 1};
  INSERT INTO users (id, email, created_at) SELECT account_id, email, ${BEGINNING} FROM seed_accounts;
  INSERT INTO events (account_id, sequence, id, type, products, data, created_at, is_relayed)
  SELECT account_id, 1, account_id, 'customer.created', '{}', jsonb_build_object('accountId', account_id, 'org', null,
    'user', jsonb_build_object('id', account_id, 'userId', null, 'email', email)), ${BEGINNING}, true FROM seed_accounts;
  INSERT INTO credit_grants (account_id, id, sequence, kind, amount_micros, remaining_micros, priority, created_at)
  SELECT account_id, account_id, 1, 'grant', ${GRANT}, ${GRANT}, 50, ${BEGINNING} FROM seed_accounts;
  INSERT INTO gauge_levels (account_id, product, meter, level, changed_at, carry_due_at)
  SELECT account_id, 'talk', 'storage_mb', ${50 * UNIT}, '2071-01-10Z', '2071-02-01Z' FROM seed_accounts`;

// Team gives 100,000 calls, and invoices the next thousand at 0.002.
const SUBSCRIBERS = 'FROM seed_accounts WHERE is_subscriber';
const [USED, OVERAGE] = [101_000 * UNIT, 1000 * UNIT];
const SUBSCRIPTIONS_SQL = `
  INSERT INTO subscriptions (account_id, id, plan_version_id, source, status, seats, started_at, stripe_id,
    billing_interval, anchor_at, term_end, has_access)
  SELECT account_id, subscription_id, ${versionOf('team')}, 'stripe', 'active', 1, ${TERM_START}, 'sub_' || n,
    'month', ${TERM_START}, ${TERM_END}, true ${SUBSCRIBERS};
  INSERT INTO plan_spans (account_id, id, subscription_id, plan_version_id, starts_at, anchor_at)
  SELECT account_id, subscription_id, subscription_id, ${versionOf('team')}, ${TERM_START}, ${TERM_START} ${SUBSCRIBERS};
  INSERT INTO overage_periods (id, account_id, starts_at, due_at)
  SELECT subscription_id, account_id, ${TERM_START}, ${TERM_END} ${SUBSCRIBERS};
  INSERT INTO usage_events (${EVENT_COLUMNS})
  SELECT account_id, '2071-01-15Z', subscription_id, 'count', 'send', 'api_calls', account_id, NULL, ${USED}, ${USED},
    subscription_id, ${TERM_START}, ${versionOf('team')}, ${USED}, ${OVERAGE}, 0, ${ACCRUED}, '2071-01-15Z' ${SUBSCRIBERS};
  INSERT INTO usage_counters (${COUNTER_COLUMNS})
  SELECT account_id, 'send', 'api_calls', subscription_id, ${TERM_START}, ${USED}, ${OVERAGE}, 0, ${ACCRUED}, 100 ${SUBSCRIBERS}`;

export async function seedHistory(databaseUrl: string, accounts: number): Promise<void> {
  await sql(databaseUrl, seedsSql(accounts));
  await Promise.all([
    sql(databaseUrl, ACCOUNTS_SQL),
    ...Object.entries(LARGE_TABLES).map(([table, insert]) => fill(databaseUrl, table, insert)),
  ]);
  await sql(databaseUrl, `${SUBSCRIPTIONS_SQL}; DROP TABLE seed_accounts, seed_turns CASCADE`);
  await sql(databaseUrl, 'VACUUM ANALYZE');
}

/** Building a key afterwards is several times quicker than keeping it up. */
async function fill(databaseUrl: string, table: string, insert: string): Promise<void> {
  const [key] = await sql<{ definition: string }>(
    databaseUrl,
    `SELECT pg_get_constraintdef(oid) AS definition FROM pg_constraint WHERE conname = '${table}_pkey'`,
  );
  await sql(
    databaseUrl,
    `SET maintenance_work_mem = '256MB'; ALTER TABLE ${table} DROP CONSTRAINT ${table}_pkey;
     ${insert}; ALTER TABLE ${table} ADD ${key?.definition}`,
  );
}
