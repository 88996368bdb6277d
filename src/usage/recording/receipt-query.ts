// Finds the earlier reports that have the idempotency keys of a batch.
import type { QueryConfig } from 'pg';
import { bigOrNull, Columns, probe } from '../../platform/database/columns.js';
import type { Receipt, Report } from '../metering/report.js';

export interface AccountReport {
  accountId: string;
  report: Report;
}

const keys = new Columns<AccountReport>({
  account_id: ['uuid', ({ accountId }) => accountId],
  idempotency_key: ['text', ({ report }) => report.idempotencyKey],
  product: ['text', ({ report }) => report.product],
  meter: ['text', ({ report }) => report.meter.key],
});

const FIND_SQL = `
  SELECT n::integer, kind, quantity, usage_after, included, remaining, charged_micros, balance_after_micros
  FROM ${keys.table('k')}
  JOIN ${probe('usage_receipts', `(${keys.names}) = (k.account_id, k.idempotency_key, k.product, k.meter)`)} r ON true`;

export interface ReceiptRow {
  n: number;
  kind: Receipt['kind'];
  quantity: string;
  usage_after: string;
  included: string | null;
  remaining: string | null;
  charged_micros: string;
  balance_after_micros: string;
}

export function receiptQuery(keyed: readonly AccountReport[]): QueryConfig {
  return { name: 'find-receipts', text: FIND_SQL, values: keys.values(keyed) };
}

export function toReceipts(rows: ReceiptRow[], keyed: readonly AccountReport[]): Map<Report | undefined, Receipt> {
  return new Map(rows.map((row) => [keyed[row.n - 1]?.report, toReceipt(row)]));
}

function toReceipt(row: ReceiptRow): Receipt {
  return {
    kind: row.kind,
    quantity: BigInt(row.quantity),
    usageAfter: BigInt(row.usage_after),
    included: bigOrNull(row.included),
    remaining: bigOrNull(row.remaining),
    chargedMicros: BigInt(row.charged_micros),
    balanceAfterMicros: BigInt(row.balance_after_micros),
  };
}
