import { Injectable } from '@nestjs/common';
import type { Reconciliation } from '../../generated/prisma/client.js';
import { CLOCK_MARGIN_MS } from '../../payments/payment-provider.js';
import { Clock, DAY_MS, MINUTE_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { DueWork } from '../../platform/jobs/due-work.js';
import { Logger } from '../../platform/logger.js';
import { EVENT_LIFE_MS, Findings, Reconciler } from './reconciler.js';

/** When a step that failed, or whose worker died, is taken again. */
const CLAIM_MS = 15 * MINUTE_MS;

/** Reconciles once a day, a step at a time, so that a restart goes on where the round had come to. */
@Injectable()
export class ReconciliationWorker {
  constructor(
    private readonly database: Database,
    private readonly reconciler: Reconciler,
    private readonly clock: Clock,
    private readonly logger: Logger,
    dueWork: DueWork,
  ) {
    dueWork.register({
      name: 'reconciliation',
      dueAtSql: 'SELECT due_at FROM reconciliation',
      isRoutine: true,
      runDue: (now) => this.runStep(now),
    });
  }

  private async runStep(now: Date): Promise<void> {
    const { reconciliation: table, stripeCustomer } = this.database.prisma;
    const dueAt = this.clock.after(CLAIM_MS);
    const [round] = await table.updateManyAndReturn({ where: { dueAt: { lte: now } }, data: { dueAt } });
    if (!round) return;
    const startedAt = round.startedAt ?? now;
    // A hub that has never sold anything has nothing to compare.
    const cursor = (await stripeCustomer.findFirst()) && (await this.compare(round, startedAt));
    await table.updateMany({
      where: { dueAt },
      data: cursor
        ? { cursor, startedAt, dueAt: now }
        : { cursor: null, startedAt: null, coveredUntil: startedAt, dueAt: new Date(startedAt.getTime() + DAY_MS) },
    });
  }

  private async compare({ cursor, coveredUntil }: Reconciliation, startedAt: Date): Promise<string | null> {
    const sinceMs = Math.max((coveredUntil?.getTime() ?? 0) - CLOCK_MARGIN_MS, startedAt.getTime() - EVENT_LIFE_MS);
    const findings = new Findings();
    const next = await this.reconciler.step(new Date(sinceMs), cursor, findings);
    const { synced, failed, unknown } = findings;
    if (synced.length > 0) this.logger.info('The reconciliation synced accounts that were behind Stripe', { synced });
    if (failed.length > 0) this.logger.warn('The reconciliation cannot sync some accounts', { failed });
    if (unknown.length > 0) this.logger.warn('Stripe bills plans to customers that no account has', { unknown });
    return next;
  }
}
