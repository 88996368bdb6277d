// How many customers there are, and what they have used lately.
import { DAY_MS } from '../platform/clock.js';
import type { Read } from '../platform/database/snapshots.js';
import { bucketAt } from '../usage/history/buckets.js';
import type { Stats } from './reports.dto.js';

const DAYS = 30;

const COUNTS_SQL = `
  SELECT (SELECT count(*) FROM users WHERE erased_at IS NULL)::integer AS customers,
    (SELECT count(*) FROM organisations WHERE deleted_at IS NULL)::integer AS organisations`;

// Going through the accounts lets the table's key find the recent rows.
const USAGE_SQL = `
  SELECT to_char(day, 'YYYY-MM-DD') AS day, product, count(*) FILTER (WHERE reports > 0)::integer AS accounts,
    sum(reports)::float8 AS reports, sum(charged) AS charged, sum(accrued) AS accrued
  FROM accounts a, LATERAL (
    SELECT (occurred_at AT TIME ZONE 'UTC')::date AS day, product, count(*) FILTER (WHERE kind <> 'carry') AS reports,
      sum(charged_micros) AS charged, sum(accrued_micros) AS accrued
    FROM usage_events WHERE account_id = a.id AND occurred_at >= $1 AND occurred_at < $2 AND kind <> 'ignored'
    GROUP BY 1, 2
  ) days GROUP BY days.day, product ORDER BY days.day, product`;

type Counts = Pick<Stats, 'customers' | 'organisations'>;
type UsageRow = Omit<Stats['usage'][number], 'charged' | 'accrued'> & Record<'charged' | 'accrued', string>;

export async function activity(read: Read, nowMs: number): Promise<Counts & Pick<Stats, 'usage'>> {
  const [counts = { customers: 0, organisations: 0 }] = await read<Counts>(COUNTS_SQL);
  return { ...counts, usage: await recentUsage(read, nowMs) };
}

export async function recentUsage(read: Read, nowMs: number, days = DAYS): Promise<Stats['usage']> {
  const { endMs } = bucketAt('day', nowMs);
  const rows = await read<UsageRow>(USAGE_SQL, new Date(endMs - days * DAY_MS), new Date(endMs));
  return rows.map((row) => ({ ...row, charged: BigInt(row.charged), accrued: BigInt(row.accrued) }));
}
