import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Catalogs } from '../../catalog/catalogs.js';
import { Clock, DAY_MS, MINUTE_MS } from '../../platform/clock.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { DueWork } from '../../platform/jobs/due-work.js';
import { tryEach } from '../../platform/jobs/try-each.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { fromMicros } from '../../platform/money/micros.js';
import { calendarMonth } from '../../subscriptions/in-force/periods.js';
import type { Wallet } from '../wallet.js';
import { Wallets } from '../wallets.js';
import { IN_FLIGHT, monthlyCapMicros, needsReload } from './reload-rules.js';

const ACCOUNTS_AT_ONCE = 100;
/** Each of them may still turn out to be paid. */
const MOST_ABANDONED_IN_A_DAY = 3;
/** The levels that enter a month are charged first. */
const AFTER_MONTH_START_MS = MINUTE_MS;

/** Turns an account's wish for a reload into a recorded attempt, if the rules allow one. It never calls Stripe. */
@Injectable()
export class ReloadPlanner {
  constructor(
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
    { prisma }: Database,
    wallets: Wallets,
    queues: RowQueues,
    dueWork: DueWork,
  ) {
    dueWork.register({
      name: 'reload_wishes',
      dueAtSql: 'SELECT min(reload_wanted_at) FROM accounts',
      runDue: async (now) => {
        const due = await prisma.account.findMany({
          where: { reloadWantedAt: { lte: now } },
          orderBy: { reloadWantedAt: 'asc' },
          take: ACCOUNTS_AT_ONCE,
        });
        await tryEach(due, ({ id }) => wallets.change(id, (wallet, tx) => this.plan(wallet, tx)));
        queues.queueDue('reloads');
      },
    });
  }

  private async plan(wallet: Wallet, tx: Transaction): Promise<void> {
    const { account, balanceMicros } = wallet;
    const { id: accountId, reloadWantedAt, reloadAmountMicros: amountMicros } = account;
    const now = this.clock.now();
    if (!reloadWantedAt || reloadWantedAt > now) return;
    const wishAt = (at: Date | null): Promise<unknown> =>
      tx.account.update({ where: { id: accountId }, data: { reloadWantedAt: at } });
    await wishAt(null);
    if (amountMicros === null || !needsReload(account, balanceMicros)) return;
    // The attempt in flight asks for the next when it ends.
    if (await tx.reload.count({ where: { accountId, status: { in: IN_FLIGHT } } })) return;
    if (await tx.organisation.count({ where: { id: accountId, deletedAt: { not: null } } })) return;
    const abandoned = await tx.reload.count({
      where: { accountId, status: 'void', customerId: { not: null }, createdAt: { gt: this.clock.after(-DAY_MS) } },
    });
    if (abandoned >= MOST_ABANDONED_IN_A_DAY) return void (await wishAt(this.clock.after(DAY_MS)));

    const { currency } = this.catalogs.current;
    const { startMs, endMs } = calendarMonth(now.getTime());
    const month = new Date(startMs);
    const { _sum: reloaded } = await tx.reload.aggregate({
      where: { accountId, status: 'succeeded', createdAt: { gte: month } },
      _sum: { amountMicros: true },
    });
    if ((reloaded.amountMicros ?? 0n) + amountMicros <= monthlyCapMicros(account, amountMicros)) {
      const attempt = { id: randomUUID(), status: 'pending', createdAt: now, dueAt: now };
      await tx.reload.create({ data: { accountId, amountMicros, currency, ...attempt } });
      return;
    }
    // An empty balance is charged no more, so no charge would ask again.
    const nextMonth = new Date(endMs + AFTER_MONTH_START_MS);
    await wishAt(nextMonth);
    if (account.reloadCapAlertedMonth?.getTime() !== month.getTime()) {
      await tx.account.update({ where: { id: accountId }, data: { reloadCapAlertedMonth: month } });
      wallet.events.push({
        type: 'credits.auto_reload_failed',
        data: {
          reloadId: null,
          amount: fromMicros(amountMicros),
          balance: fromMicros(balanceMicros),
          currency,
          reason: 'monthly_cap_reached',
          message: 'Another reload would pass the monthly cap.',
          monthlyCap: fromMicros(monthlyCapMicros(account, amountMicros)),
          enabled: true,
          nextAttemptAt: nextMonth.toISOString(),
        },
      });
    }
  }
}
