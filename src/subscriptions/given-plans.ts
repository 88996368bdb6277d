import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../accounts/account-locks.js';
import { requireOpenAccount } from '../accounts/open-account.js';
import type { PlanVersion } from '../catalog/catalog.js';
import { Catalogs } from '../catalog/catalogs.js';
import { planOf } from '../catalog/lookups.js';
import { Outbox } from '../events/outbox.js';
import type { Subscription } from '../generated/prisma/client.js';
import { Clock, isoTime, isoTimeOrNull, SECOND_MS } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { invalid, notFound, Refusal } from '../platform/errors.js';
import { DueWork } from '../platform/jobs/due-work.js';
import { monthFromAnchor } from './periods.js';
import type { GiftRequest, SubscriptionAnswer } from './subscriptions.dto.js';

const LIVE = { source: 'given', status: 'active' };
const ENDINGS_AT_ONCE = 100;

/** Plans that an operator gives without payment. They never invoice. */
@Injectable()
export class GivenPlans {
  constructor(
    private readonly database: Database,
    private readonly locks: AccountLocks,
    private readonly catalogs: Catalogs,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    dueWork: DueWork,
  ) {
    const { subscription: table } = database.prisma;
    dueWork.register({
      name: 'given_plans',
      dueAtSql: "SELECT min(ends_at) FROM subscriptions WHERE source = 'given' AND status = 'active'",
      runDue: async (now) => {
        const due = await table.findMany({ where: { ...LIVE, endsAt: { lte: now } }, take: ENDINGS_AT_ONCE });
        for (const { id } of due) await this.end(id);
      },
    });
  }

  give(accountId: string, request: GiftRequest): Promise<SubscriptionAnswer> {
    const plan = planOf(this.catalogs.current, request.plan);
    const { endsAt = null } = request;
    return this.locks.hold(accountId, async (tx) => {
      const startedAt = this.clock.now();
      if (endsAt && endsAt <= startedAt) throw invalid('endsAt', 'must lie in the future');
      await requireOpenAccount(tx, accountId);
      await this.requireRoomFor(tx, accountId, plan, startedAt);
      const seats = request.seats ?? Math.max(1, await tx.membership.count({ where: { orgId: accountId } }));
      const shared = { accountId, planVersionId: plan.id, endsAt };
      const subscription = await tx.subscription.create({
        data: { ...shared, ...LIVE, id: randomUUID(), seats, startedAt },
      });
      // Periods turn on a whole second, which is how the API shows them.
      const anchorAt = new Date(startedAt.getTime() - (startedAt.getTime() % SECOND_MS));
      await tx.planSpan.createMany({
        data: { ...shared, id: randomUUID(), subscriptionId: subscription.id, startsAt: startedAt, anchorAt },
      });
      await this.announce(tx, 'subscription.created', subscription);
      return this.present(subscription);
    });
  }

  /** Ends the plan now, unless its time is up already. */
  async end(id: string): Promise<SubscriptionAnswer> {
    const found = await this.database.prisma.subscription.findFirst({ where: { id, source: LIVE.source } });
    if (!found) throw notFound('given plan');
    await this.catalogs.loadVersions([found.planVersionId]);
    const { accountId } = found;
    return this.locks.hold(accountId, async (tx) => {
      const where = { accountId_id: { accountId, id } };
      const before = await tx.subscription.findUniqueOrThrow({ where });
      if (before.status !== LIVE.status) return this.present(before);
      const nowMs = Math.max(this.clock.nowMs(), before.startedAt.getTime());
      const endsAt = new Date(Math.min(nowMs, before.endsAt?.getTime() ?? Infinity));
      const ended = await tx.subscription.update({ where, data: { status: 'canceled', endsAt } });
      await tx.planSpan.updateMany({ where: { accountId, subscriptionId: id }, data: { endsAt } });
      await this.announce(tx, 'subscription.ended', ended);
      return this.present(ended);
    });
  }

  /** One live subscription for each product. A plan that is bought once may stand beside any other. */
  private async requireRoomFor(tx: Transaction, accountId: string, plan: PlanVersion, now: Date): Promise<void> {
    const spans = await tx.planSpan.findMany({ where: { accountId, OR: [{ endsAt: null }, { endsAt: { gt: now } }] } });
    await this.catalogs.loadVersions(spans.map((span) => span.planVersionId));
    for (const { planVersionId, subscriptionId } of spans) {
      const held = this.catalogs.version(planVersionId);
      const overlaps = [...plan.products.keys()].some((product) => held.products.has(product));
      const standsBeside = held.key !== plan.key && (held.priceMicros.once ?? plan.priceMicros.once) !== undefined;
      if (overlaps && !standsBeside) {
        throw new Refusal('already_subscribed', `The account has the plan "${held.key}" already.`, { subscriptionId });
      }
    }
  }

  private announce(
    tx: Transaction,
    type: 'subscription.created' | 'subscription.ended',
    { accountId, id, planVersionId, status, seats, endsAt }: Subscription,
  ): Promise<void> {
    const plan = this.catalogs.version(planVersionId);
    const data = { subscriptionId: id, plan: plan.key, status, seats, accessUntil: isoTimeOrNull(endsAt) };
    return this.outbox.append(tx, accountId, { type, data, products: [...plan.products.keys()] });
  }

  private present({ id, planVersionId, status, seats, startedAt, endsAt }: Subscription): SubscriptionAnswer {
    const { key: plan, version: planVersion } = this.catalogs.version(planVersionId);
    const { endMs } = monthFromAnchor(startedAt.getTime(), this.clock.nowMs());
    return {
      ...{ id, plan, planVersion, status, seats },
      startedAt: isoTime(startedAt),
      currentPeriodEnd: status === LIVE.status ? isoTime(endMs - (endMs % SECOND_MS)) : null,
      cancelAt: isoTimeOrNull(endsAt),
    };
  }
}
