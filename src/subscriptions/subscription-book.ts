import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../accounts/account-locks.js';
import { Catalogs } from '../catalog/catalogs.js';
import { Outbox } from '../events/outbox.js';
import { Prisma, type PlanSpan } from '../generated/prisma/client.js';
import { Clock } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { insertRows } from '../platform/database/insert-rows.js';
import { notFound } from '../platform/errors.js';
import { DueWork } from '../platform/jobs/due-work.js';
import { tryEach } from '../platform/jobs/try-each.js';
import { entitlementChanges } from './entitlement-changes.js';
import { spanChanges } from './span-changes.js';
import { eventsBetween } from './subscription-events.js';
import {
  earliest,
  hasPlanAt,
  isLive,
  lapsesAt,
  nextReminder,
  versionIdsOf,
  type Subscription,
} from './subscription.js';

const DUE_AT_ONCE = 100;
const SPAN_ORDER: Prisma.PlanSpanOrderByWithRelationInput[] = [{ startsAt: 'asc' }, { endsAt: 'asc' }];

/** Runs in the transaction that changes a subscription, under its account's lock. */
type SubscriptionListener = (tx: Transaction, after: Subscription, before: Subscription | null) => Promise<void>;

/** The one writer of subscriptions. It keeps their spans and their events in step with them. */
@Injectable()
export class SubscriptionBook {
  private readonly listeners: SubscriptionListener[] = [];

  constructor(
    private readonly database: Database,
    private readonly locks: AccountLocks,
    private readonly catalogs: Catalogs,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    dueWork: DueWork,
  ) {
    dueWork.register({
      name: 'subscriptions',
      dueAtSql: 'SELECT min(due_at) FROM subscriptions',
      runDue: async (now) => {
        const due = await database.prisma.subscription.findMany({
          where: { dueAt: { lte: now } },
          orderBy: { dueAt: 'asc' },
          take: DUE_AT_ONCE,
        });
        await tryEach(due, ({ accountId, id }) => this.amend(accountId, id, () => ({})));
      },
    });
  }

  onChange(listener: SubscriptionListener): void {
    this.listeners.push(listener);
  }

  /** Oldest first, with their plan versions loaded. */
  async all(accountId: string, reader: Transaction = this.database.prisma): Promise<Subscription[]> {
    const rows = await reader.subscription.findMany({ where: { accountId }, orderBy: { position: 'asc' } });
    await this.catalogs.loadVersions(rows.flatMap(versionIdsOf));
    return rows;
  }

  async find(accountId: string, id: string, reader?: Transaction): Promise<Subscription> {
    const found = (await this.all(accountId, reader)).find((subscription) => subscription.id === id);
    if (!found) throw notFound('subscription');
    return found;
  }

  amend(accountId: string, id: string, change: (before: Subscription) => Partial<Subscription>): Promise<Subscription> {
    return this.locks.hold(accountId, async (tx) => {
      const before = await this.find(accountId, id, tx);
      return this.save(tx, before, { ...before, ...change(before) });
    });
  }

  /** Call it under the account's lock, with `before` read under that lock. */
  async save(
    tx: Transaction,
    before: Subscription | null,
    wanted: Subscription,
    renewalMicros?: bigint,
  ): Promise<Subscription> {
    const now = this.clock.now();
    const after = this.asOf(wanted, now);
    if (isDeepStrictEqual(before, after)) return after;
    const { accountId, id } = after;
    const data = { ...after, card: after.card ?? Prisma.DbNull };
    await tx.subscription.upsert({ where: { id }, create: data, update: data });

    const spansBefore = await this.spansOf(tx, accountId);
    const lastBefore = lastSpan(spansBefore, id);
    await this.moveSpans(tx, after, lastBefore, now);
    const spans = await this.spansOf(tx, accountId);

    // Access may have lapsed by itself a moment ago, and what was last announced is the plan before that.
    const announcedAtMs = Math.min(
      now.getTime(),
      before?.hasAccess && lastBefore?.endsAt ? lastBefore.endsAt.getTime() - 1 : Infinity,
    );
    await this.outbox.append(
      tx,
      accountId,
      ...eventsBetween(before, after, {
        catalog: this.catalogs.current,
        versionOf: (versionId) => this.catalogs.version(versionId),
        accessUntil: lastSpan(spans, id)?.endsAt ?? null,
        renewalMicros,
      }),
      ...entitlementChanges({ spans: spansBefore, atMs: announcedAtMs }, { spans, atMs: now.getTime() }, this.catalogs),
    );
    for (const listener of this.listeners) await listener(tx, after, before);
    return after;
  }

  /** `save` for many new given plans in a few statements, one for each account. The transaction holds their locks. */
  async addGifts(tx: Transaction, wanted: Subscription[]): Promise<void> {
    if (wanted.length === 0) return;
    const now = this.clock.now();
    const { catalogs } = this;
    const gifts = wanted.map((gift) => this.asOf(gift, now));
    const earlier = new Map(gifts.map(({ accountId }) => [accountId, [] as PlanSpan[]]));
    const stored = await tx.planSpan.findMany({
      where: { accountId: { in: [...earlier.keys()] } },
      orderBy: SPAN_ORDER,
    });
    await catalogs.loadVersions(stored.map((span) => span.planVersionId));
    for (const span of stored) earlier.get(span.accountId)?.push(span);

    const context = { catalog: catalogs.current, versionOf: (versionId: number) => catalogs.version(versionId) };
    const changes = gifts.map((gift) => {
      const { accountId, id: subscriptionId } = gift;
      const { opened } = spanChanges(gift, undefined, now, catalogs.current.graceDays);
      const spans = opened ? [{ accountId, id: randomUUID(), subscriptionId, ...opened }] : [];
      const before = { spans: earlier.get(accountId) ?? [], atMs: now.getTime() };
      const events = [
        ...eventsBetween(null, gift, { ...context, accessUntil: opened?.endsAt ?? null }),
        ...entitlementChanges(before, { ...before, spans: [...before.spans, ...spans] }, catalogs),
      ];
      return { spans, events: events.map((event) => ({ accountId, event })) };
    });
    await insertRows(tx, 'subscriptions', gifts);
    await insertRows(
      tx,
      'plan_spans',
      changes.flatMap(({ spans }) => spans),
    );
    await this.outbox.appendAll(
      tx,
      changes.flatMap(({ events }) => events),
    );
    for (const gift of gifts) for (const listener of this.listeners) await listener(tx, gift, null);
  }

  /** Applies what time alone changes, and says when that will next be. */
  private asOf(subscription: Subscription, now: Date): Subscription {
    const { graceDays } = this.catalogs.current;
    const next = { ...subscription };
    // Only Stripe ends its own subscriptions.
    if (next.source !== 'stripe' && isLive(next) && next.endsAt && next.endsAt <= now) next.status = 'canceled';
    const reminder = nextReminder(next);
    if (reminder && reminder.at <= now && now < reminder.of) next.remindedOf = reminder.of;
    next.hasAccess = hasPlanAt(next, now, graceDays);
    next.dueAt = earliest(
      next.hasAccess ? lapsesAt(next, graceDays) : null,
      reminder && reminder.at > now ? reminder.at : null,
    );
    return next;
  }

  private async moveSpans(tx: Transaction, after: Subscription, last: PlanSpan | undefined, now: Date): Promise<void> {
    const { accountId, id: subscriptionId } = after;
    const { endsAt, opened } = spanChanges(after, last, now, this.catalogs.current.graceDays);
    if (last && endsAt !== undefined)
      await tx.planSpan.updateMany({ where: { accountId, id: last.id }, data: { endsAt } });
    if (opened) await tx.planSpan.createMany({ data: { accountId, id: randomUUID(), subscriptionId, ...opened } });
  }

  private async spansOf(tx: Transaction, accountId: string): Promise<PlanSpan[]> {
    const spans = await tx.planSpan.findMany({ where: { accountId }, orderBy: SPAN_ORDER });
    await this.catalogs.loadVersions(spans.map((span) => span.planVersionId));
    return spans;
  }
}

function lastSpan(spans: PlanSpan[], subscriptionId: string): PlanSpan | undefined {
  return spans.findLast((span) => span.subscriptionId === subscriptionId);
}
