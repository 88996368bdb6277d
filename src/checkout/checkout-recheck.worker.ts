import { Injectable } from '@nestjs/common';
import { CustomerSync } from '../accounts/customers/customer-sync.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { RowQueues } from '../platform/jobs/row-queues.js';
import { Logger } from '../platform/logger.js';
import { nextRecheckAt, UNDECIDED } from './checkout-record.js';

/** Keeps asking about a checkout until it is decided, so that a payment is found even if all its events are lost. */
@Injectable()
export class CheckoutRecheckWorker {
  constructor(
    private readonly database: Database,
    private readonly sync: CustomerSync,
    private readonly clock: Clock,
    private readonly logger: Logger,
    queues: RowQueues,
  ) {
    queues.register({ table: 'checkouts', concurrency: 4, handle: (id) => this.recheck(id) });
  }

  private async recheck(id: string): Promise<void> {
    const { checkout: table } = this.database.prisma;
    const { accountId, createdAt, dueAt } = await table.findUniqueOrThrow({ where: { id } });
    if (!dueAt) return;
    await this.sync.run(accountId).catch((err: unknown) => {
      this.logger.warn('Cannot re-check a checkout, and will try again', { checkoutId: id, accountId, err });
    });
    await table.updateMany({
      where: { id, status: { in: UNDECIDED } },
      data: { dueAt: nextRecheckAt(createdAt, this.clock.now()) },
    });
  }
}
