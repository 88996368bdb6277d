import { Injectable } from '@nestjs/common';
import { CustomerSync } from '../../accounts/customers/customer-sync.js';
import { Customers } from '../../accounts/customers/customers.js';
import type { StripeEvent } from '../../generated/prisma/client.js';
import { RefundSync } from '../../invoices/refunds/refund-sync.js';
import { Clock, MINUTE_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { messageOf } from '../../platform/errors.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { Logger, withoutSecrets } from '../../platform/logger.js';
import { INBOX_TABLE } from './stripe-inbox.js';

/** Twice at once, and then for about three days. */
const RETRY_DELAYS_MINUTES = [0, 0, 1, 5, 30, 120, 300, 600, 1440, 1440];
const MOST_PER_SYNC = 100;

/** Turns stored events into syncs of their customers. */
@Injectable()
export class StripeInboxWorker {
  constructor(
    private readonly database: Database,
    private readonly customers: Customers,
    private readonly refunds: RefundSync,
    private readonly sync: CustomerSync,
    private readonly clock: Clock,
    private readonly logger: Logger,
    queues: RowQueues,
  ) {
    queues.register({ table: INBOX_TABLE, concurrency: 6, handle: (id) => this.handle(id) });
  }

  private async handle(id: string): Promise<void> {
    const { stripeEvent: table } = this.database.prisma;
    const event = await table.findUniqueOrThrow({ where: { id } });
    if (event.status !== 'pending') return;
    const accountId = event.customerId
      ? await this.customers.accountOf(event.customerId)
      : event.objectId && (await this.refunds.accountOf(event.objectId));
    if (!accountId) {
      await table.update({ where: { id }, data: { status: 'ignored', dueAt: null } });
      return;
    }
    await this.sync.exclusively(accountId, (_, sync) => this.syncFor(event, sync));
  }

  /** Stripe sends a customer's events in bursts, and one refetch covers all that were stored before it began. */
  private async syncFor({ id, customerId }: StripeEvent, sync: () => Promise<void>): Promise<void> {
    const { stripeEvent: table } = this.database.prisma;
    const covered = await table.findMany({
      where: { ...(customerId ? { customerId } : { id }), status: 'pending', dueAt: { lte: this.clock.now() } },
      orderBy: { dueAt: 'asc' },
      take: MOST_PER_SYNC,
    });
    if (covered.length === 0) return;
    try {
      await sync();
    } catch (error) {
      for (const event of covered) await this.postpone(event, error);
      return;
    }
    const ids = covered.map((event) => event.id);
    await table.updateMany({ where: { id: { in: ids } }, data: { status: 'synced', dueAt: null } });
  }

  private async postpone({ id, type, failures }: StripeEvent, err: unknown): Promise<void> {
    const delayMinutes = RETRY_DELAYS_MINUTES[failures];
    const dueAt = delayMinutes === undefined ? null : this.clock.after(delayMinutes * MINUTE_MS);
    if (dueAt) this.logger.warn('A Stripe event failed and will be tried again', { eventId: id, type, dueAt, err });
    else this.logger.error('A Stripe event failed for the last time', { eventId: id, type, err });
    await this.database.prisma.stripeEvent.updateMany({
      where: { id, status: 'pending' },
      data: {
        status: dueAt ? 'pending' : 'failed',
        dueAt,
        failures: failures + 1,
        lastError: withoutSecrets(messageOf(err)),
      },
    });
  }
}
