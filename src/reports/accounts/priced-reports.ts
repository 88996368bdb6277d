import { Injectable } from '@nestjs/common';
import { Catalogs } from '../../catalog/catalogs.js';
import { presentRate } from '../../catalog/plans.dto.js';
import type { Deal as StoredDeal } from '../../generated/prisma/client.js';
import { HOUR_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import type { TimeCursor } from '../../platform/http/paging.js';
import { fromMicros, fromMicrosOrNull } from '../../platform/money/micros.js';
import { dealAt, withDeal, type Deal, type DealTerms } from '../../subscriptions/in-force/deal.js';
import { EVENT_COLUMNS, NO_CURSOR, type EventRow } from '../../usage/history/history.store.js';
import { presentReport } from '../../usage/history/usage-history.js';
import type { PricedReport } from './timeline.dto.js';

const SELECT = `SELECT ${EVENT_COLUMNS}, overage, plan_version_id AS "planVersionId" FROM usage_events WHERE account_id = $1`;
const NEWEST_FIRST = 'ORDER BY occurred_at DESC, id DESC LIMIT $4';

// An entry has its report's id, but not the time that the table's key starts with. So the search walks back from the
// newest entry, and stops when it has them all.
const BY_ID_SQL = `${SELECT} AND occurred_at < $2 AND id = ANY ($3) ${NEWEST_FIRST}`;
const ACCRUALS_SQL = `${SELECT} AND accrued_micros <> 0 AND (occurred_at, id) < ($2, $3) ${NEWEST_FIRST}`;

type Row = EventRow & { overage: string; planVersionId: number | null };

/** Reports together with the terms that priced them. Plan versions and past deals never change, so those are exact. */
@Injectable()
export class PricedReports {
  constructor(
    private readonly database: Database,
    private readonly catalogs: Catalogs,
  ) {}

  /** The reports of these ledger entries, as far as they are still kept. */
  async behind(accountId: string, entries: { id: string; createdAt: Date }[]): Promise<PricedReport[]> {
    if (entries.length === 0) return [];
    // A report may be dated a few minutes ahead.
    const before = new Date(Math.max(...entries.map(({ createdAt }) => createdAt.getTime())) + HOUR_MS);
    return this.read(
      BY_ID_SQL,
      accountId,
      before,
      entries.map(({ id }) => id),
      entries.length,
    );
  }

  /** Those that ran up overage for an invoice, newest first. */
  accruals(accountId: string, before: TimeCursor | undefined, take: number): Promise<PricedReport[]> {
    const { at, id } = before ?? NO_CURSOR;
    return this.read(ACCRUALS_SQL, accountId, at, id, take);
  }

  private async read(sql: string, accountId: string, ...values: unknown[]): Promise<PricedReport[]> {
    const { rows } = await this.database.pool.query<Row>(sql, [accountId, ...values]);
    if (rows.length === 0) return [];
    await this.catalogs.loadVersions(rows.flatMap(({ planVersionId }) => planVersionId ?? []));
    const deals = (await this.database.prisma.deal.findMany({ where: { accountId } })).map(dealOf);
    return rows.map(({ overage, planVersionId, ...row }) => ({
      ...presentReport(row, this.catalogs.current),
      overage: fromMicros(BigInt(overage)),
      ...this.termsOf(row, planVersionId, deals),
    }));
  }

  private termsOf(
    { kind, product, meter, occurredAt, recordedAt }: EventRow,
    planVersionId: number | null,
    deals: Deal[],
  ): Pick<PricedReport, 'plan' | 'planVersion' | 'limit' | 'rate' | 'isDeal'> {
    const plan = planVersionId === null ? undefined : this.catalogs.version(planVersionId);
    const terms = plan?.products.get(product);
    if (!plan || !terms) return { plan: null, planVersion: null, limit: null, rate: null, isDeal: false };
    const pricedAt = kind === 'count' || kind === 'carry' ? occurredAt : recordedAt;
    const deal = dealAt(deals, product, pricedAt.getTime())?.terms;
    const held = deal ? withDeal({ plan, terms }, deal) : { plan, terms };
    const rate = held.plan.overage?.rates.get(meter);
    return {
      plan: plan.key,
      planVersion: plan.version,
      rate: rate ? presentRate(rate) : null,
      limit: fromMicrosOrNull(held.terms.limits.get(meter) ?? null),
      isDeal: rate !== plan.overage?.rates.get(meter) || held.terms.limits.get(meter) !== terms.limits.get(meter),
    };
  }
}

function dealOf({ product, terms, startsAt, endsAt }: StoredDeal): Deal {
  return {
    product,
    terms: terms as unknown as DealTerms,
    startsMs: startsAt.getTime(),
    endsMs: endsAt?.getTime() ?? null,
  };
}
