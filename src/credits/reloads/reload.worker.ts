import { Injectable } from '@nestjs/common';
import { CustomerSync } from '../../accounts/customers/customer-sync.js';
import type { Reload } from '../../generated/prisma/client.js';
import { ChargeProvider } from '../../payments/charge-provider.js';
import { NO_PAYMENT_METHOD } from '../../payments/invoice-provider.js';
import { KEY_LIFE_MS, SpentKey } from '../../payments/payment-provider.js';
import { Clock, MINUTE_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { isOutage } from '../../platform/database/outage.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { Logger } from '../../platform/logger.js';
import { ReloadOutcomes } from './reload-outcomes.js';
import { needsReload, RELOAD_KIND } from './reload-rules.js';
import { SavedCards, type SavedCard } from './saved-cards.js';

/** How long a request that got no answer may still be running at Stripe. */
const QUIET_MS = 5 * MINUTE_MS;
const RETRY_DELAYS_MINUTES = [0, 0, 1, 4, 15];
const LONGEST_DELAY_MINUTES = 60;

/** Charges each attempt. An attempt has one idempotency key for good, so it makes one payment at most. */
@Injectable()
export class ReloadWorker {
  constructor(
    private readonly database: Database,
    private readonly provider: ChargeProvider,
    private readonly cards: SavedCards,
    private readonly outcomes: ReloadOutcomes,
    private readonly sync: CustomerSync,
    private readonly clock: Clock,
    private readonly logger: Logger,
    queues: RowQueues,
  ) {
    queues.register({ table: 'reloads', concurrency: 4, handle: (id) => this.handle(id) });
  }

  private async handle(id: string): Promise<void> {
    const { reload: table } = this.database.prisma;
    const { accountId, failures } = await table.findUniqueOrThrow({ where: { id } });
    try {
      await this.sync.exclusively(accountId, async () => {
        const reload = await table.findFirst({ where: { id, dueAt: { lte: this.clock.now() } } });
        if (reload?.status === 'pending') await this.attempt(reload);
        else if (reload && !(await this.outcomes.lookFor(reload))) await this.outcomes.abandon(reload);
      });
    } catch (err) {
      const level = isOutage(err) ? 'warn' : 'error';
      this.logger[level]('Cannot finish an auto-reload, and will try again', { accountId, reloadId: id, err });
      const dueAt = this.clock.after((RETRY_DELAYS_MINUTES[failures] ?? LONGEST_DELAY_MINUTES) * MINUTE_MS);
      await table.updateMany({ where: { id, dueAt: { not: null } }, data: { dueAt, failures: failures + 1 } });
    }
  }

  private async attempt(reload: Reload): Promise<void> {
    const { accountId, id, customerId, paymentMethodId, createdAt } = reload;
    const { prisma } = this.database;
    const account = await prisma.account.findUniqueOrThrow({ where: { id: accountId } });
    const maySend = needsReload(account, account.balanceMicros) && createdAt > this.clock.after(-KEY_LIFE_MS);
    if (customerId && paymentMethodId) {
      return maySend ? this.send(reload, { customerId, paymentMethodId }) : this.stopSending(reload);
    }
    if (!maySend) return this.outcomes.abandon(reload);
    const card = await this.cards.of(accountId);
    if (!card) return this.outcomes.fail(reload, NO_PAYMENT_METHOD);
    await this.send(await prisma.reload.update({ where: { id }, data: card }), card);
  }

  private async send(reload: Reload, card: SavedCard): Promise<void> {
    const { accountId, id, amountMicros, currency } = reload;
    const description = `Auto-reload of credits (reload ${id}, account ${accountId})`;
    const metadata = { kind: RELOAD_KIND, account_id: accountId, reload_id: id };
    const answer = await this.provider
      .charge({ ...card, amountMicros, currency, description, metadata }, `reload:${id}`)
      .catch((error: unknown) => {
        if (error instanceof SpentKey) return null;
        throw error;
      });
    if (!answer) return this.stopSending(reload);
    if ('id' in answer) return this.outcomes.follow(reload, answer);
    // The refusal may be that of a repeat whose first request worked.
    if (!(await this.outcomes.lookFor(reload))) await this.outcomes.fail(reload, answer.refusal);
  }

  /** The key can no longer tell what happened. The payment is looked for now, and once more before it is given up. */
  private async stopSending(reload: Reload): Promise<void> {
    if (await this.outcomes.lookFor(reload)) return;
    const data = { status: 'unknown', dueAt: this.clock.after(QUIET_MS) };
    await this.database.prisma.reload.update({ where: { id: reload.id }, data });
  }
}
