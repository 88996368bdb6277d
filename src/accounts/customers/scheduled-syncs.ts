import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/clock.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { backoffMs } from '../../platform/jobs/backoff.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { Logger } from '../../platform/logger.js';
import { CustomerSync } from './customer-sync.js';

/** Syncs that the hub owes itself, because it has something to tell Stripe or expects something to have happened. */
@Injectable()
export class ScheduledSyncs {
  constructor(
    private readonly database: Database,
    private readonly sync: CustomerSync,
    private readonly clock: Clock,
    private readonly logger: Logger,
    queues: RowQueues,
  ) {
    queues.register({ table: 'customer_syncs', concurrency: 4, handle: (id) => this.run(id) });
  }

  /** An account keeps only its earliest time, so each sync must ask again for the later ones that it still needs. */
  request(tx: Transaction, accountId: string, at = this.clock.now()): Promise<void> {
    return this.requestAll(tx, [{ accountId, at }]);
  }

  async requestAll(tx: Transaction, requests: { accountId: string; at: Date }[]): Promise<void> {
    await tx.$executeRaw`
      INSERT INTO customer_syncs AS stored (id, due_at, next_at)
      SELECT "accountId", at, at FROM json_to_recordset(${JSON.stringify(requests)}::json) AS new ("accountId" uuid, at timestamptz)
      ON CONFLICT (id) DO UPDATE
      SET due_at = least(stored.due_at, excluded.due_at), next_at = least(stored.next_at, excluded.due_at)`;
  }

  /** The row stays due until the sync has ended, while `next_at` gathers what is asked for meanwhile. */
  private async run(id: string): Promise<void> {
    const { prisma } = this.database;
    const { failures } = await prisma.scheduledSync.update({ where: { id }, data: { nextAt: null } });
    const retryAt = await this.sync.run(id).then(
      () => null,
      (err: unknown) => {
        this.logger.warn('Cannot sync an account with Stripe, and will try again', { accountId: id, err });
        return this.clock.after(backoffMs(failures));
      },
    );
    await prisma.$executeRaw`
      UPDATE customer_syncs SET due_at = coalesce(${retryAt}::timestamptz, next_at), failures = ${retryAt ? failures + 1 : 0}
      WHERE id = ${id}::uuid`;
  }
}
