import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Catalogs } from '../../catalog/catalogs.js';
import type { Wallet } from '../../credits/wallet.js';
import { Wallets } from '../../credits/wallets.js';
import { Clock } from '../../platform/clock.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { calendarMonth, type Period } from '../../subscriptions/in-force/periods.js';
import { MONTH_SCOPE, periodOf } from '../../subscriptions/in-force/plan-in-force.js';
import { periodsOf } from '../../subscriptions/in-force/stored-spans.js';
import { SubscriptionBook } from '../../subscriptions/subscription-book.js';
import { earliest, isLive, type Subscription } from '../../subscriptions/subscription.js';
import { OLDEST_REPORT_MS } from '../../usage/metering/account-meter.js';
import { carriedForward, unbilledPortions, type Portion } from './overage.store.js';
import { splitOverage, type Split } from './split-overage.js';

interface Running {
  period: Period;
  /** Null when no report can run up overage any more. */
  closesAt: Date | null;
}

/** Turns what a paid subscription has run up into a bill, each month and at its end. */
@Injectable()
export class PeriodCloseWorker {
  constructor(
    private readonly database: Database,
    private readonly book: SubscriptionBook,
    private readonly wallets: Wallets,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
    queues: RowQueues,
  ) {
    book.onChange((tx, after, before) => this.schedule(tx, after, before));
    queues.register({ table: 'overage_periods', concurrency: 2, handle: (id) => this.close(id) });
  }

  private async schedule(tx: Transaction, after: Subscription, before: Subscription | null): Promise<void> {
    if (after.source !== 'stripe') return;
    const { accountId, id } = after;
    const now = this.clock.now();
    const running = await this.running(tx, after, now);
    if (!running?.closesAt) return;
    const startsAt = new Date(running.period.startMs);
    const stored = await tx.overagePeriod.findUnique({ where: { id } });
    const hasTurned = stored?.dueAt && (stored.dueAt <= now || stored.startsAt < startsAt);
    const hasJustEnded = before && isLive(before) && !isLive(after);
    const next = hasTurned || hasJustEnded ? { dueAt: now } : { startsAt, dueAt: running.closesAt };
    await tx.overagePeriod.upsert({ where: { id }, create: { id, accountId, startsAt, ...next }, update: next });
  }

  private async close(id: string): Promise<void> {
    const { accountId } = await this.database.prisma.overagePeriod.findUniqueOrThrow({ where: { id } });
    await this.wallets.change(accountId, async (wallet, tx) => {
      const now = this.clock.now();
      if (!(await tx.overagePeriod.findFirst({ where: { id, dueAt: { lte: now } } }))) return;
      const subscription = await this.book.find(accountId, id, tx);
      const running = await this.running(tx, subscription, now);
      if (!running) throw new Error(`The subscription ${id} has a period to close, but has never had its plan`);
      const { period, closesAt } = running;
      await tx.overagePeriod.update({ where: { id }, data: { startsAt: new Date(period.startMs), dueAt: closesAt } });

      const hasEnded = !isLive(subscription) || (subscription.endsAt !== null && subscription.endsAt <= now);
      const isOver = ({ periodScope, periodStart }: Portion): boolean =>
        periodStart.getTime() < (periodScope === MONTH_SCOPE ? calendarMonth(now.getTime()) : period).startMs;
      const portions = await unbilledPortions(tx, subscription);
      await this.bill(tx, wallet, subscription, hasEnded ? portions : portions.filter(isOver));
    });
  }

  private async bill(tx: Transaction, wallet: Wallet, subscription: Subscription, portions: Portion[]): Promise<void> {
    const { accountId, id: subscriptionId } = subscription;
    const { currency, checkout } = this.catalogs.current;
    const owed = [
      ...(await carriedForward(tx, accountId)),
      ...portions.map(({ product, meter, accruedMicros }) => ({ product, meter, micros: accruedMicros })),
    ];
    const splits = splitOverage(owed, wallet.balanceMicros - wallet.account.heldMicros, currency);
    if (portions.length === 0 && splits.every(({ creditedMicros }) => creditedMicros === 0n)) return;

    const billId = randomUUID();
    const now = this.clock.now();
    const needsInvoice = splits.some(({ invoicedMicros }) => invoicedMicros > 0n);
    await tx.overageBill.createMany({
      data: {
        accountId,
        id: billId,
        subscriptionId,
        currency,
        automaticTax: checkout.automaticTax,
        createdAt: now,
        ...(needsInvoice ? { status: 'pending', dueAt: now } : { status: 'uninvoiced' }),
      },
    });
    await tx.overagePortion.createMany({ data: portions.map((portion) => ({ accountId, billId, ...portion })) });
    await tx.overageLine.createMany({
      data: splits.map((split) => ({ accountId, billId, description: this.describe(split), ...split })),
    });
    for (const { product, meter, creditedMicros: amountMicros } of splits) {
      if (amountMicros > 0n) wallet.take({ kind: 'overage', amountMicros, product, meter, causeId: billId });
    }
  }

  private describe({ product, meter, creditedMicros }: Split): string {
    const { products, meters } = this.catalogs.current;
    const name = `${products.get(product)?.name ?? product}: ${meters.get(meter)?.name ?? meter}`;
    return `${name} above the plan${creditedMicros > 0n ? ', less credits' : ''}`;
  }

  /** Periods go on turning through a pause and after the end, so that late usage finds a close. */
  private async running(tx: Transaction, subscription: Subscription, now: Date): Promise<Running | null> {
    const { accountId, id: subscriptionId, endsAt } = subscription;
    const spans = await tx.planSpan.findMany({
      where: { accountId, subscriptionId },
      orderBy: [{ startsAt: 'asc' }, { endsAt: 'asc' }],
    });
    const last = spans.at(-1);
    if (!last) return null;
    await this.catalogs.loadVersions(spans.map((span) => span.planVersionId));
    const canAccrue = spans.some(
      (span) =>
        this.catalogs.version(span.planVersionId).overage?.pay === 'invoice' &&
        (!span.endsAt || now.getTime() <= span.endsAt.getTime() + OLDEST_REPORT_MS),
    );
    const period = periodOf(periodsOf(last), now.getTime());
    const closesAt = earliest(new Date(period.endMs), endsAt && endsAt > now ? endsAt : null);
    return { period, closesAt: canAccrue ? closesAt : null };
  }
}
