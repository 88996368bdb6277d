import pg from 'pg';
import { ACCOUNTS, emailOf, orgIdOf } from './workloads.js';

const BATCH_SIZE = 1000;
const FREE_CALLS = 1000;

// A grant of a million for each account, as `POST /api/admin/credits` would store it, which `verify` confirms.
const GRANT_SQL = `
  WITH granted AS (
    UPDATE accounts SET balance_micros = 1e12, ledger_sequence = 1 RETURNING id AS account_id, gen_random_uuid() AS id
  ), entries AS (
    INSERT INTO ledger_entries (account_id, sequence, id, kind, amount_micros, balance_after_micros, created_at)
    SELECT account_id, 1, id, 'grant', 1e12, 1e12, now() FROM granted
  )
  INSERT INTO credit_grants (account_id, id, sequence, kind, amount_micros, remaining_micros, priority, created_at)
  SELECT account_id, id, 1, 'grant', 1e12, 1e12, 50, now() FROM granted`;

const ORGS_SQL = `
  WITH owners AS (
    SELECT id AS user_id, ('00000000-0000-4000-8000-' || lpad(substring(email FROM '\\d+'), 12, '0'))::uuid AS id FROM users
  ), new_accounts AS (
    INSERT INTO accounts (id, created_at) SELECT id, now() FROM owners
  ), new_orgs AS (
    INSERT INTO organisations (id, name, slug, created_at) SELECT id, 'Team', 'team-' || id, now() FROM owners
  )
  INSERT INTO memberships (org_id, user_id, role, created_at) SELECT id, user_id, 'owner', now() FROM owners`;

export async function sql<Row extends object>(databaseUrl: string, text: string): Promise<Row[]> {
  const client = new pg.Client({ connectionString: databaseUrl });
  await client.connect();
  try {
    return (await client.query<Row>(text)).rows;
  } finally {
    await client.end();
  }
}

export async function call<Answer>(url: string, key: string, body?: object): Promise<Answer> {
  const headers = { 'x-api-key': key, 'content-type': 'application/json' };
  const response = await fetch(url, { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return (await response.json()) as Answer;
}

/** Gives every account credits and uses up its allowance, so that each further report is charged. */
export async function seed(hubUrl: string, adminKey: string, databaseUrl: string): Promise<void> {
  const useAllowances = async (subjectOf: (index: number) => object): Promise<void> => {
    for (let first = 0; first < ACCOUNTS; first += BATCH_SIZE) {
      const report = { product: 'talk', usageType: 'api_call', quantity: FREE_CALLS };
      const events = Array.from({ length: BATCH_SIZE }, (_, index) => ({ ...subjectOf(first + index), ...report }));
      await call(`${hubUrl}/api/billing/usage/batch`, adminKey, { events });
    }
  };
  await useAllowances((index) => ({ userEmail: emailOf(index) }));
  await sql(databaseUrl, ORGS_SQL);
  await useAllowances((index) => ({ orgId: orgIdOf(index) }));
  // The events and the mail of the used-up allowances are done with before anything is measured.
  await call(`${hubUrl}/sandbox/settle`, adminKey, {});
  await sql(databaseUrl, GRANT_SQL);
  await sql(databaseUrl, 'VACUUM ANALYZE');
}
