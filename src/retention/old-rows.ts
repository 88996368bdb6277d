// The rows that can simply be deleted, once they are old and finished.
import { Prisma } from '../generated/prisma/client.js';
import type { PruningRule } from './pruning-rule.js';

interface OldRows {
  table: string;
  setting: PruningRule['setting'];
  /** An indexed column. */
  time: string;
  /** The condition of that index, if it is partial. */
  among?: string;
  /** About the row `stale`. It may use `cutoff`. */
  isFinished: string;
  rowsAtOnce?: number;
}

const IS_IDLE = 'due_at IS NULL AND (leased_until IS NULL OR leased_until < now())';

const OLD_ROWS: OldRows[] = [
  {
    table: 'webhook_deliveries',
    setting: 'DELIVERY_RETENTION_DAYS',
    time: 'created_at',
    isFinished: `${IS_IDLE} AND NOT EXISTS (
      SELECT FROM webhook_attempts WHERE delivery_id = stale.id AND created_at >= cutoff OFFSET 0)`,
  },
  { table: 'mails', setting: 'DELIVERY_RETENTION_DAYS', time: 'created_at', isFinished: IS_IDLE },
  {
    table: 'events',
    setting: 'EVENT_RETENTION_DAYS',
    time: 'created_at',
    // The subscriptions report is made from the first kind. An erasure finds a user's earlier addresses and
    // organisations through the other two, and a delivery's body through its event.
    isFinished: `is_relayed AND type NOT LIKE 'subscription.%' AND type NOT IN ('customer.updated', 'org.member_added')
      AND NOT EXISTS (
        SELECT FROM webhook_deliveries
        WHERE endpoint_id = ANY (ARRAY(SELECT id FROM webhook_endpoints)) AND event_id = stale.id OFFSET 0)`,
  },
  {
    table: 'stripe_events',
    setting: 'STRIPE_EVENT_RETENTION_DAYS',
    time: 'received_at',
    isFinished: `${IS_IDLE} AND status IN ('synced', 'ignored')`,
  },
  // A settled hold goes with its report.
  {
    table: 'holds',
    setting: 'USAGE_RETENTION_DAYS',
    time: 'expires_at',
    among: "status IN ('released', 'expired')",
    isFinished: 'true',
  },
  // Each has up to a thousand results.
  {
    table: 'usage_batches',
    setting: 'USAGE_RETENTION_DAYS',
    time: 'completed_at',
    isFinished: IS_IDLE,
    rowsAtOnce: 50,
  },
];

export const OLD_ROW_RULES = OLD_ROWS.map(ruleFor);

function ruleFor({ table, setting, time, among = 'true', isFinished, rowsAtOnce = 1000 }: OldRows): PruningRule {
  const [rows, column] = [Prisma.raw(table), Prisma.raw(time)];
  return {
    name: table,
    setting,
    async step(tx, cutoff, cursor) {
      const isAhead = Prisma.sql`${Prisma.raw(among)} AND ${column} > ${cursor ?? '-infinity'}::text::timestamptz`;
      const [reach] = await tx.$queryRaw<{ last: Date | null }[]>`
        SELECT max(${column}) AS last FROM (
          SELECT ${column} FROM ${rows} WHERE ${isAhead} AND ${column} < ${cutoff}
          ORDER BY ${column} LIMIT ${Prisma.raw(String(rowsAtOnce))}
        ) next`;
      if (!reach?.last) return null;
      await tx.$executeRaw`
        DELETE FROM ${rows} stale USING (SELECT ${cutoff}::timestamptz AS cutoff) given
        WHERE ${isAhead} AND ${column} <= ${reach.last} AND ${Prisma.raw(isFinished)}`;
      return reach.last.toISOString();
    },
  };
}
