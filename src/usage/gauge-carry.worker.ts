import { Injectable } from '@nestjs/common';
import { Database } from '../platform/database/database.js';
import { DueWork } from '../platform/jobs/due-work.js';
import { UsageRecorder } from './recording/usage-recorder.js';

const GAUGES_AT_ONCE = 200;

/** Charges the levels that enter a new month. A report that comes before the worker does the same for its product. */
@Injectable()
export class GaugeCarryWorker {
  constructor(database: Database, recorder: UsageRecorder, dueWork: DueWork) {
    const { gaugeLevel } = database.prisma;
    dueWork.register({
      name: 'gauge_carry',
      dueAtSql: 'SELECT min(carry_due_at) FROM gauge_levels',
      runDue: async (now) => {
        const due = await gaugeLevel.findMany({
          where: { carryDueAt: { lte: now } },
          orderBy: { carryDueAt: 'asc' },
          take: GAUGES_AT_ONCE,
        });
        const accountIds = new Set(due.map((gauge) => gauge.accountId));
        await Promise.all([...accountIds].map((accountId) => recorder.record(accountId, [])));
      },
    });
  }
}
