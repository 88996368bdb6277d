// The ledger as people read it: usage charges that follow one another on one day are one line.
import { z } from 'zod';
import { AN_ID } from '../events/payload.js';
import type { Transaction } from '../platform/database/database.js';
import { isoTime } from '../platform/clock.js';
import { DEFAULT_PAGE_SIZE, type Page, type PageRequest } from '../platform/http/paging.js';
import { fromMicros, LARGEST_TOTAL_MICROS } from '../platform/money/micros.js';
import { transactionAnswer } from './credits.dto.js';
import type { LedgerKind } from './wallet.js';

/** It bounds the work of one request, whatever the size of the ledger. */
export const MOST_ENTRIES_PER_PAGE = 20_000;

const { product, meter, amount } = transactionAnswer.shape;

export const statementLine = transactionAnswer
  .pick({ id: true, kind: true, amount: true, balanceAfter: true, reason: true, createdAt: true })
  .extend({
    parts: z
      .array(z.object({ product, meter, amount, entries: z.int() }))
      .describe('Its entries, added up by product and meter. `id` and `createdAt` are those of the newest.'),
  })
  .meta({
    id: 'StatementLine',
    examples: [
      {
        id: AN_ID,
        kind: 'usage',
        amount: -0.06,
        balanceAfter: 24.94,
        reason: null,
        createdAt: '2031-01-12T09:30:00Z',
        parts: [{ product: 'talk', meter: 'voice_minutes', amount: -0.06, entries: 3 }],
      },
    ],
  });
export type StatementLine = z.output<typeof statementLine>;

interface Row {
  id: string;
  kind: LedgerKind;
  balance_after_micros: bigint;
  reason: string | null;
  created_at: Date;
  oldest: bigint;
  entries: number;
  micros: bigint;
  parts: { product: string | null; meter: string | null; micros: string; entries: number }[];
}

export async function readStatement(
  tx: Transaction,
  accountId: string,
  { limit = DEFAULT_PAGE_SIZE, cursor = LARGEST_TOTAL_MICROS }: PageRequest,
): Promise<Page<StatementLine>> {
  const rows = await tx.$queryRaw<Row[]>`
    WITH recent AS (
      SELECT sequence, kind, product, meter, amount_micros, (created_at AT TIME ZONE 'UTC')::date AS day
      FROM ledger_entries WHERE account_id = ${accountId}::uuid AND sequence < ${cursor}
      ORDER BY sequence DESC LIMIT ${MOST_ENTRIES_PER_PAGE}
    ), marked AS (
      SELECT *, (kind = 'usage' AND lag(kind) OVER newest = kind AND lag(day) OVER newest = day) IS NOT TRUE AS is_first
      FROM recent WINDOW newest AS (ORDER BY sequence DESC)
    ), parts AS (
      SELECT line, product, meter, sum(amount_micros) AS micros, count(*) AS entries,
        min(sequence) AS oldest, max(sequence) AS newest
      FROM (SELECT *, count(*) FILTER (WHERE is_first) OVER (ORDER BY sequence DESC) AS line FROM marked) numbered
      WHERE line <= ${limit} GROUP BY line, product, meter
    ), lines AS (
      SELECT min(oldest) AS oldest, max(newest) AS newest, sum(entries)::integer AS entries, sum(micros)::bigint AS micros,
        json_agg(
          json_build_object('product', product, 'meter', meter, 'micros', micros::text, 'entries', entries)
          ORDER BY micros, product, meter
        ) AS parts
      FROM parts GROUP BY line
    )
    SELECT id, kind, balance_after_micros, reason, created_at, oldest, entries, micros, parts
    FROM lines JOIN ledger_entries ON account_id = ${accountId}::uuid AND sequence = newest
    ORDER BY newest DESC`;

  // The last line may go on beyond the entries that were read. The next page then starts with it.
  const isCut = rows.reduce((sum, row) => sum + row.entries, 0) === MOST_ENTRIES_PER_PAGE;
  if (isCut && rows.length > 1) rows.pop();
  const oldest = rows.at(-1)?.oldest ?? 1n;
  return { data: rows.map(presentLine), nextCursor: oldest > 1n ? String(oldest) : null };
}

function presentLine({ id, kind, reason, ...row }: Row): StatementLine {
  return {
    id,
    kind,
    amount: fromMicros(row.micros),
    balanceAfter: fromMicros(row.balance_after_micros),
    reason,
    createdAt: isoTime(row.created_at),
    parts: row.parts.map(({ micros, ...part }) => ({ ...part, amount: fromMicros(BigInt(micros)) })),
  };
}
