import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../../accounts/account-locks.js';
import type { Product } from '../../catalog/catalog.js';
import { Catalogs } from '../../catalog/catalogs.js';
import { meterOf, productOf } from '../../catalog/lookups.js';
import { Outbox } from '../../events/outbox.js';
import type { Deal } from '../../generated/prisma/client.js';
import { Clock, isoTimeOrNull } from '../../platform/clock.js';
import { asJson } from '../../platform/database/as-json.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { invalid } from '../../platform/errors.js';
import { DueWork } from '../../platform/jobs/due-work.js';
import { tryEach } from '../../platform/jobs/try-each.js';
import { planInForce, type PlanInForce } from '../../subscriptions/in-force/plan-in-force.js';
import { holderOf } from '../../subscriptions/in-force/stored-spans.js';
import { presentDeal, type DealRequest, type DealsAnswer } from './deals.dto.js';

const ENDINGS_AT_ONCE = 100;

/** Custom deals, which the API calls overrides. */
@Injectable()
export class Deals {
  constructor(
    private readonly database: Database,
    private readonly locks: AccountLocks,
    private readonly catalogs: Catalogs,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    dueWork: DueWork,
  ) {
    dueWork.register({
      name: 'deals',
      dueAtSql: 'SELECT min(due_at) FROM deals',
      runDue: async (now) => {
        const due = await database.prisma.deal.findMany({
          where: { dueAt: { lte: now } },
          orderBy: { dueAt: 'asc' },
          take: ENDINGS_AT_ONCE,
        });
        await tryEach(due, (deal) => this.announceEnd(deal));
      },
    });
  }

  async list(accountId: string): Promise<DealsAnswer> {
    const where = { accountId, ...notOverAt(this.clock.now()) };
    const deals = await this.database.prisma.deal.findMany({ where, orderBy: { product: 'asc' } });
    return { data: deals.map(presentDeal), nextCursor: null };
  }

  /** It replaces the product's deal from now on, and one without terms only ends it. */
  async put(accountId: string, request: DealRequest): Promise<DealsAnswer> {
    const product = productOf(this.catalogs.current, request.product);
    const { features = {}, values = {}, endsAt = null } = request;
    const terms = {
      limits: byMeter(product, 'limits', request.limits),
      features,
      values,
      rates: byMeter(product, 'rates', request.rates),
    };
    const isEmpty = Object.values(terms).every((part) => Object.keys(part).length === 0);
    await this.locks.hold(accountId, async (tx) => {
      const now = this.clock.now();
      if (endsAt && endsAt <= now) throw invalid('endsAt', 'must lie in the future');
      const inForce = await this.planOf(tx, accountId, product.key);
      if (
        Object.values(terms.rates).some(({ model }) => model === 'volume') &&
        inForce?.plan.overage?.pay !== 'invoice'
      ) {
        throw invalid(
          'rates',
          "can be by volume only if the account's plan pays by invoice, since such a total can fall",
        );
      }
      const where = { accountId, product: product.key };
      const { count } = await tx.deal.updateMany({
        where: { ...where, ...notOverAt(now) },
        data: { endsAt: now, dueAt: null },
      });
      if (!isEmpty) {
        await tx.deal.createMany({
          data: { ...where, id: randomUUID(), terms: asJson(terms), startsAt: now, endsAt, dueAt: endsAt },
        });
        await tx.account.updateMany({ where: { id: accountId }, data: { hasDeals: true } });
      }
      if (!isEmpty || count > 0) await this.announce(tx, accountId, product.key);
    });
    return this.list(accountId);
  }

  private announceEnd({ accountId, id, product }: Deal): Promise<void> {
    return this.locks.hold(accountId, async (tx) => {
      const { count } = await tx.deal.updateMany({
        where: { accountId, id, dueAt: { not: null } },
        data: { dueAt: null },
      });
      if (count > 0) await this.announce(tx, accountId, product);
    });
  }

  private async announce(tx: Transaction, accountId: string, product: string): Promise<void> {
    const inForce = await this.planOf(tx, accountId, product);
    const plan = inForce?.plan.key ?? null;
    const standing = {
      plan,
      previousPlan: plan,
      hasAccess: inForce !== null,
      accessUntil: isoTimeOrNull(inForce?.span?.endsMs),
    };
    await this.outbox.append(tx, accountId, {
      type: 'entitlements.updated',
      data: { products: { [product]: standing } },
      products: [product],
    });
  }

  private async planOf(tx: Transaction, accountId: string, product: string): Promise<PlanInForce | null> {
    const spans = await tx.planSpan.findMany({ where: { accountId } });
    await this.catalogs.loadVersions(spans.map((span) => span.planVersionId));
    return planInForce(holderOf(spans, this.catalogs), product, this.clock.nowMs(), this.catalogs);
  }
}

function notOverAt(now: Date): { OR: [{ endsAt: null }, { endsAt: { gt: Date } }] } {
  return { OR: [{ endsAt: null }, { endsAt: { gt: now } }] };
}

function byMeter<Entry>(product: Product, field: string, entries: Record<string, Entry> = {}): Record<string, Entry> {
  return Object.fromEntries(Object.entries(entries).map(([name, entry]) => [meterOf(product, name, field).key, entry]));
}
