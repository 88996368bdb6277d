// A month of the ledger, added up. Each entry is on exactly one line, so opening plus movements is closing.
import type { Read } from '../platform/database/snapshots.js';
import type { Cell } from './formats.js';
import type { Month } from './month.js';
import type { CreditFigures } from './reports.dto.js';

const MOVEMENTS = ['imported', 'sold', 'granted', 'spent', 'refunded', 'expired', 'corrected', 'other'] as const;
type Movement = (typeof MOVEMENTS)[number];

const MOVEMENT_OF_KIND: Partial<Record<string, Movement>> = {
  import: 'imported',
  deposit: 'sold',
  auto_reload: 'sold',
  grant: 'granted',
  signup: 'granted',
  referral: 'granted',
  usage: 'spent',
  overage: 'spent',
  refund: 'refunded',
  dispute: 'refunded',
  expiry: 'expired',
  correction: 'corrected',
};

const MOVEMENTS_SQL = `
  SELECT kind, product, sum(amount_micros) AS micros FROM ledger_entries
  WHERE created_at >= $1 AND created_at < $2 GROUP BY kind, product ORDER BY product`;

const BALANCES_SQL = `
  SELECT coalesce(sum(opening), 0) AS opening, coalesce(sum(greatest(closing, 0)), 0) AS owed,
    coalesce(sum(greatest(-closing, 0)), 0) AS owing
  FROM (
    SELECT sum(amount_micros) FILTER (WHERE created_at < $1) AS opening, sum(amount_micros) AS closing
    FROM ledger_entries WHERE created_at < $2 GROUP BY account_id
  ) balances`;

export async function creditFigures(read: Read, { start, end }: Month): Promise<CreditFigures> {
  const [balances] = await read<Record<'opening' | 'owed' | 'owing', string>>(BALANCES_SQL, start, end);
  const rows = await read<{ kind: string; product: string | null; micros: string }>(MOVEMENTS_SQL, start, end);
  const opening = BigInt(balances?.opening ?? 0);
  const movements = Object.fromEntries(MOVEMENTS.map((name) => [name, 0n])) as Record<Movement, bigint>;
  const spent = new Map<string | null, bigint>();
  for (const { kind, product, micros } of rows) {
    const movement = MOVEMENT_OF_KIND[kind] ?? 'other';
    movements[movement] += BigInt(micros);
    if (movement === 'spent') spent.set(product, (spent.get(product) ?? 0n) + BigInt(micros));
  }
  return {
    opening,
    ...movements,
    spentByProduct: [...spent].map(([product, amount]) => ({ product, amount })),
    closing: MOVEMENTS.reduce((sum, name) => sum + movements[name], opening),
    owedToCustomers: BigInt(balances?.owed ?? 0),
    owedByCustomers: BigInt(balances?.owing ?? 0),
  };
}

export const CREDIT_COLUMNS = ['line', 'product', 'amount'];

/** Spending has no row of its total, so that the rows above `closing` add up to it. */
export function creditRows(figures: CreditFigures): Cell[][] {
  const lines = ['opening', ...MOVEMENTS, 'closing', 'owedToCustomers', 'owedByCustomers'] as const;
  return lines.flatMap((line): Cell[][] =>
    line === 'spent' && figures.spentByProduct.length > 0
      ? figures.spentByProduct.map(({ product, amount }) => [line, product, amount])
      : [[line, null, figures[line]]],
  );
}
