import { Injectable } from '@nestjs/common';
import type pg from 'pg';
import { DAY_MS, SECOND_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import type { Period } from '../../subscriptions/in-force/periods.js';
import { OLDEST_REPORT_MS } from '../metering/account-meter.js';
import type { BucketSize } from './buckets.js';
import type { Member, UsageEventAnswer, UsageEventsQuery } from './history.dto.js';

const MOST_AT_ONCE = 4;
const LONGEST_QUERY_MS = 10 * SECOND_MS;

export interface Selection {
  accountId: string;
  products: string[];
  meters: string[];
}

interface OfMeter {
  product: string;
  meter: string;
}

/** Its amounts are millionths, as text. */
export interface SumRow extends OfMeter {
  reports: number;
  delta: string;
  peak: string;
  charged: string;
  accrued: string;
}
export type BucketRow = SumRow & { start: Date };
export type MemberRow = SumRow & { member: Member };
type LevelRow = OfMeter & { level: string };

export interface EventRow extends Pick<UsageEventAnswer, 'id' | 'kind' | 'member' | 'idempotencyKey'>, OfMeter {
  quantity: string;
  usageAfter: string;
  charged: string;
  accrued: string;
  metadata: string | null;
  occurredAt: Date;
  recordedAt: Date;
}

const SELECTED = 'account_id = $1 AND product = ANY ($2) AND meter = ANY ($3)';
const MEMBER = `(SELECT json_build_object('id', u.id, 'userId', external_id, 'email', email)
  FROM users u WHERE u.id = user_id) AS member`;

// A level changes, and is charged, when its report arrives. Only the report's own time is in the table's key, so the
// search is widened by as much as the two can differ.
const COUNTS_AT = `CASE WHEN kind IN ('count', 'carry') THEN occurred_at ELSE recorded_at END`;
const SLACK = `interval '${OLDEST_REPORT_MS / DAY_MS + 1} days'`;
const SINCE = `${COUNTS_AT} >= $4 AND occurred_at >= $4::timestamptz - ${SLACK}`;
const IN_RANGE = `${SELECTED} AND kind <> 'ignored' AND ${SINCE}
  AND ${COUNTS_AT} < $5 AND occurred_at < $5::timestamptz + interval '1 hour'`;

const SUMS = `product, meter, coalesce(sum(reports) FILTER (WHERE kind <> 'carry'), 0)::integer AS reports,
  sum(delta) AS delta, max(usage_after) AS peak, sum(charged_micros) AS charged, sum(accrued_micros) AS accrued`;

const BUCKETS_SQL = `
  SELECT ${SUMS}, date_trunc($6, ${COUNTS_AT}, 'UTC') AS start
  FROM all_usage WHERE ${IN_RANGE} GROUP BY product, meter, start`;

const MEMBERS_SQL = `
  SELECT ${SUMS}, ${MEMBER} FROM all_usage WHERE ${IN_RANGE}
  GROUP BY product, meter, user_id ORDER BY charged DESC, delta DESC, user_id`;

// Counting back from the present level reads recent reports, and not the account's whole past.
const LEVELS_SQL = `
  SELECT product, meter, level - coalesce(moved, 0) AS level
  FROM gauge_levels LEFT JOIN (
    SELECT product, meter, sum(delta) AS moved FROM all_usage
    WHERE ${SELECTED} AND kind <> 'count' AND ${SINCE} GROUP BY product, meter
  ) since USING (product, meter) WHERE ${SELECTED}`;

/** Those of an `EventRow`. */
export const EVENT_COLUMNS = `id, kind, product, meter, quantity, usage_after AS "usageAfter", charged_micros AS charged,
  accrued_micros AS accrued, idempotency_key AS "idempotencyKey", metadata, occurred_at AS "occurredAt",
  recorded_at AS "recordedAt", ${MEMBER}`;

const EVENTS_SQL = `
  SELECT ${EVENT_COLUMNS} FROM usage_events
  WHERE ${SELECTED} AND occurred_at >= $4 AND occurred_at < $5 AND (occurred_at, id) < ($6, $7)
  ORDER BY occurred_at DESC, id DESC LIMIT $8`;

export const NO_CURSOR = { at: 'infinity', id: '00000000-0000-0000-0000-000000000000' };

@Injectable()
export class HistoryStore {
  // Any customer can ask for years of a busy account. That must not take the connections that payments need.
  private readonly pool: pg.Pool;

  constructor(database: Database) {
    this.pool = database.openPool({ max: MOST_AT_ONCE, statement_timeout: LONGEST_QUERY_MS });
  }

  buckets(selection: Selection, { startMs, endMs }: Period, size: BucketSize): Promise<BucketRow[]> {
    return this.read(BUCKETS_SQL, selection, new Date(startMs), new Date(endMs), size);
  }

  members(selection: Selection, { startMs, endMs }: Period): Promise<MemberRow[]> {
    return this.read(MEMBERS_SQL, selection, new Date(startMs), new Date(endMs));
  }

  levelsAt(selection: Selection, atMs: number): Promise<LevelRow[]> {
    return this.read(LEVELS_SQL, selection, new Date(atMs));
  }

  events(selection: Selection, { from, to, cursor }: UsageEventsQuery, take: number): Promise<EventRow[]> {
    const { at, id } = cursor ?? NO_CURSOR;
    return this.read(EVENTS_SQL, selection, from ?? '-infinity', to ?? 'infinity', at, id, take);
  }

  private async read<Row>(sql: string, { accountId, products, meters }: Selection, ...more: unknown[]): Promise<Row[]> {
    return (await this.pool.query(sql, [accountId, products, meters, ...more])).rows as Row[];
  }
}
