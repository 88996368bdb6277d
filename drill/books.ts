// What the hub has stored and what Stripe has charged, read without any of the hub's code. Money is in cents.
import type { Rig } from './rig/rig.js';

const CENTS = (column: string): string => `(${column} / 10000.0)::float8`;
const UNITS = (column: string): string => `(${column} / 1000000.0)::float8`;

export interface UsageEvent {
  id: string;
  /** The journal's. */
  usageId: string;
  email: string;
  meter: string;
  quantity: number;
  usageAfter: number;
  cents: number;
}

export interface LedgerEntry {
  email: string;
  kind: string;
  cents: number;
  balanceAfter: number;
  causeId: string | null;
  reason: string | null;
}

export interface Charge {
  id: string;
  status: string;
  amount: number;
  payment_intent: string;
  metadata: { account_id?: string; checkout_id?: string; reload_id?: string };
}

export interface Books {
  accounts: { id: string; email: string; awaitsReload: boolean }[];
  events: UsageEvent[];
  /** In each account's order. */
  ledger: LedgerEntry[];
  counters: { email: string; meter: string; used: number; held: number; cents: number }[];
  holds: { id: string; email: string; quantity: number; status: string }[];
  /** Those that succeeded. */
  charges: Charge[];
  sessions: { id: string; payment_intent: string | null }[];
}

export async function readBooks(rig: Rig, emails: string[]): Promise<Books> {
  const read = <Row extends object>(table: string, columns: string, order = '1'): Promise<Row[]> =>
    rig.postgres.rows(
      `SELECT email, ${columns} FROM ${table} own JOIN users ON users.id = own.${table === 'accounts' ? 'id' : 'account_id'}
       WHERE email = ANY ($1) ORDER BY ${order}`,
      [emails],
    );
  return {
    accounts: await read('accounts', 'own.id, reload_wanted_at IS NOT NULL AS "awaitsReload"'),
    events: await read(
      'usage_events',
      `own.id, metadata::json ->> 'id' AS "usageId", meter, ${UNITS('quantity')} AS quantity,
       ${UNITS('usage_after')} AS "usageAfter", ${CENTS('charged_micros')} AS cents`,
      'usage_after',
    ),
    ledger: await read(
      'ledger_entries',
      `kind, ${CENTS('amount_micros')} AS cents, ${CENTS('balance_after_micros')} AS "balanceAfter",
       cause_id AS "causeId", reason`,
      'sequence',
    ),
    counters: await read(
      'usage_counters',
      `meter, ${UNITS('used')} AS used, ${UNITS('held')} AS held, ${CENTS('charged_micros')} AS cents`,
    ),
    holds: await read('holds', `own.id, ${UNITS('quantity')} AS quantity, status`),
    charges: (await listAll<Charge>(rig, 'charges')).filter(({ status }) => status === 'succeeded'),
    sessions: await listAll(rig, 'checkout/sessions'),
  };
}

async function listAll<Item extends { id: string }>(rig: Rig, resource: string): Promise<Item[]> {
  const items: Item[] = [];
  for (;;) {
    const after = items.length > 0 ? `&starting_after=${items.at(-1)?.id}` : '';
    const page = await rig.insist<{ data: Item[]; has_more: boolean }>({ path: `/v1/${resource}?limit=100${after}` });
    items.push(...page.data);
    if (!page.has_more) return items;
  }
}
