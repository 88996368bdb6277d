import type { OveragePortion } from '../../generated/prisma/client.js';
import type { Transaction } from '../../platform/database/database.js';
import type { Subscription } from '../../subscriptions/subscription.js';
import type { Owed } from './split-overage.js';

export type Portion = Omit<OveragePortion, 'accountId' | 'billId'>;

/**
 * What a subscription has run up beyond what its bills have taken. A total that has fallen below that gives nothing.
 * Plans share a gauge's month, so each of its reports is traced to the span that priced it.
 */
export function unbilledPortions(tx: Transaction, { accountId, id }: Subscription): Promise<Portion[]> {
  return tx.$queryRaw`
    WITH accrued AS (
      SELECT product, meter, period_scope, period_start, accrued_micros FROM usage_counters
      WHERE account_id = ${accountId}::uuid AND period_scope = ${id}::text
      UNION ALL
      SELECT product, meter, period_scope, period_start, accrued_micros
      FROM all_usage e, LATERAL (SELECT CASE kind WHEN 'carry' THEN occurred_at ELSE recorded_at END AS at) priced
      WHERE account_id = ${accountId}::uuid AND period_scope = 'month' AND accrued_micros <> 0 AND ${id}::uuid = (
        SELECT s.id FROM plan_spans p JOIN subscriptions s ON s.id = p.subscription_id
        WHERE p.account_id = e.account_id AND p.plan_version_id = e.plan_version_id AND p.starts_at <= priced.at
        -- A paid span may start or end in the past, so it can overlap a given one, or miss its own last reports.
          AND (s.source = 'stripe' OR coalesce(p.ends_at > priced.at, true))
        ORDER BY s.source = 'stripe', p.starts_at DESC LIMIT 1)
      UNION ALL
      SELECT product, meter, period_scope, period_start, -accrued_micros
      FROM overage_portions p JOIN overage_bills b ON b.account_id = p.account_id AND b.id = p.bill_id
      WHERE p.account_id = ${accountId}::uuid AND b.subscription_id = ${id}::uuid
    )
    SELECT product, meter, period_scope AS "periodScope", period_start AS "periodStart",
      sum(accrued_micros)::bigint AS "accruedMicros"
    FROM accrued GROUP BY 1, 2, 3, 4 HAVING sum(accrued_micros) > 0 ORDER BY period_start, product, meter`;
}

/** Each bill takes over all that the account's bill before it carried. */
export async function carriedForward(tx: Transaction, accountId: string): Promise<Owed[]> {
  const last = await tx.overageBill.findFirst({ where: { accountId }, orderBy: { position: 'desc' } });
  if (!last) return [];
  const lines = await tx.overageLine.findMany({
    where: { accountId, billId: last.id, carriedMicros: { gt: 0 } },
    orderBy: [{ product: 'asc' }, { meter: 'asc' }],
  });
  return lines.map(({ product, meter, carriedMicros }) => ({ product, meter, micros: carriedMicros }));
}
