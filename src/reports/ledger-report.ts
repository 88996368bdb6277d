// A month's ledger entries, oldest first, as pieces of text.
import { isoTime } from '../platform/clock.js';
import { inBatches, type Snapshots } from '../platform/database/snapshots.js';
import { csvHeader, csvLines, exactJson } from './formats.js';
import type { Month } from './month.js';
import { ledgerLine, type Format, type Heading, type LedgerLine } from './reports.dto.js';

const ENTRIES_SQL = `
  SELECT e.created_at AS "createdAt", e.id, account_id AS "accountId", u.external_id AS "userId", u.email,
    o.name AS organisation, sequence, kind, amount_micros AS amount, balance_after_micros AS "balanceAfter",
    product, meter, cause_id AS "causeId", reason
  FROM ledger_entries e LEFT JOIN users u ON u.id = account_id LEFT JOIN organisations o ON o.id = account_id
  WHERE e.created_at >= $1 AND e.created_at < $2 ORDER BY e.created_at, account_id, sequence`;

type Numeric = 'sequence' | 'amount' | 'balanceAfter';
type Row = Omit<LedgerLine, Numeric | 'createdAt'> & Record<Numeric, string> & { createdAt: Date };

const COLUMNS = ledgerLine.keyof().options;

export async function* ledgerText(
  snapshots: Snapshots,
  { start, end }: Month,
  heading: Heading,
  format: Format,
): AsyncGenerator<string> {
  const isCsv = format === 'csv';
  // The opening waits for the first rows, so that a database that is away gives an error and not half a file.
  let opening = isCsv ? csvHeader([...COLUMNS, 'currency']) : `${exactJson(heading).slice(0, -1)},"entries":[`;
  for await (const rows of snapshots.stream((read) => inBatches<Row>(read, ENTRIES_SQL, start, end))) {
    const lines = rows.map(lineOf);
    yield isCsv
      ? opening + csvLines(lines.map((line) => [...COLUMNS.map((name) => line[name]), heading.currency]))
      : `${opening || ','}\n${lines.map(exactJson).join(',\n')}`;
    opening = '';
  }
  yield isCsv ? opening : `${opening}\n]}\n`;
}

function lineOf(row: Row): LedgerLine {
  return {
    ...row,
    createdAt: isoTime(row.createdAt),
    sequence: Number(row.sequence),
    amount: BigInt(row.amount),
    balanceAfter: BigInt(row.balanceAfter),
  };
}
