// Reads and writes the holds of a batch.
import type { QueryConfig } from 'pg';
import { Columns, epochMs, probe } from '../../platform/database/columns.js';
import type { Hold } from '../metering/report.js';

const holds = new Columns<Hold>({
  account_id: ['uuid', (hold) => hold.accountId],
  id: ['uuid', (hold) => hold.id],
  product: ['text', (hold) => hold.product],
  meter: ['text', (hold) => hold.meter],
  user_id: ['uuid', (hold) => hold.userId],
  quantity: ['bigint', (hold) => hold.quantity],
  period_scope: ['text', (hold) => hold.scope],
  period_start: ['timestamptz', (hold) => hold.periodStartMs],
  status: ['text', (hold) => hold.status],
  placed_at: ['timestamptz', (hold) => hold.placedMs],
  expires_at: ['timestamptz', (hold) => hold.expiresMs],
  settlement_key: ['text', (hold) => hold.settlementKey],
});

const FIND_SQL = `
  SELECT h.id, account_id AS "accountId", product, meter, user_id AS "userId", quantity, period_scope AS scope, status,
    settlement_key AS "settlementKey",
    ${epochMs('period_start')} AS "periodStartMs", ${epochMs('placed_at')} AS "placedMs", ${epochMs('expires_at')} AS "expiresMs"
  FROM unnest($1::uuid[]) AS wanted (id) JOIN ${probe('holds', 'id = wanted.id')} h ON true`;

const WRITE_SQL = `
  INSERT INTO holds (${holds.names}) SELECT ${holds.names} FROM ${holds.table('h')}
  ON CONFLICT (account_id, id) DO UPDATE SET status = excluded.status`;

export type HoldRow = Omit<Hold, 'quantity'> & { quantity: string };

export function holdQuery(ids: string[]): QueryConfig {
  return { name: 'find-holds', text: FIND_SQL, values: [ids] };
}

export function toHolds(rows: HoldRow[]): Map<string, Hold> {
  return new Map(rows.map((row) => [row.id, { ...row, quantity: BigInt(row.quantity) }]));
}

export function holdWriteQuery(changed: Hold[]): QueryConfig {
  return { name: 'write-holds', text: WRITE_SQL, values: holds.values(changed) };
}
