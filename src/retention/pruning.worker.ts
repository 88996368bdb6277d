import { Injectable } from '@nestjs/common';
import { DAY_MS, HOUR_MS } from '../platform/clock.js';
import { Config } from '../platform/config/config.js';
import { Database } from '../platform/database/database.js';
import { DueWork } from '../platform/jobs/due-work.js';
import { OLD_REPORTS_RULE } from './old-reports.js';
import { OLD_ROW_RULES } from './old-rows.js';
import type { PruningRule } from './pruning-rule.js';

/** So that a replica whose clock is behind still finds every idempotency key that it has promised. */
const CLOCK_MARGIN_MS = HOUR_MS;

// Each step is a thousand probes of an index, which the planner would trade for a pass over the whole table.
const PROBES_ONLY_SQL = `
  SELECT set_config(name, 'off', true) FROM unnest(ARRAY['enable_seqscan', 'enable_hashjoin', 'enable_mergejoin']) name`;

/** Prunes once a day. A step and its cursor are committed together, so any worker goes on where another has died. */
@Injectable()
export class PruningWorker {
  private readonly rules: (PruningRule & { keptMs: number })[];

  constructor(
    private readonly database: Database,
    config: Config,
    dueWork: DueWork,
  ) {
    this.rules = [...OLD_ROW_RULES, OLD_REPORTS_RULE].flatMap((rule) => {
      const days = config.settings[rule.setting];
      return days === undefined ? [] : { ...rule, keptMs: days * DAY_MS };
    });
    if (this.rules.length === 0) return;
    const names = this.rules.map(({ name }) => `'${name}'`).join();
    dueWork.register({
      name: 'pruning',
      dueAtSql: `SELECT min(coalesce(due_at, 'epoch')) FROM unnest(ARRAY[${names}]) name LEFT JOIN prunings USING (name)`,
      isRoutine: true,
      runDue: (now) => this.runSteps(now),
    });
  }

  private async runSteps(now: Date): Promise<void> {
    const { pruning } = this.database.prisma;
    const rounds = await pruning.findMany();
    for (const rule of this.rules) {
      const round = rounds.find(({ name }) => name === rule.name);
      if (!round) await pruning.createMany({ data: { name: rule.name, dueAt: now }, skipDuplicates: true });
      if (!round || round.dueAt <= now) await this.runStep(rule, now);
    }
  }

  private runStep(rule: PruningRule & { keptMs: number }, now: Date): Promise<void> {
    const { name, keptMs } = rule;
    return this.database.transaction(async (tx) => {
      const [round] = await tx.$queryRaw<{ cursor: string | null }[]>`
        SELECT cursor FROM prunings WHERE name = ${name} AND due_at <= ${now} FOR UPDATE SKIP LOCKED`;
      if (!round) return;
      await tx.$executeRawUnsafe(PROBES_ONLY_SQL);
      // On the hour, so that an hour's reports make one sum.
      const cutoff = new Date(Math.floor((now.getTime() - keptMs - CLOCK_MARGIN_MS) / HOUR_MS) * HOUR_MS);
      const cursor = await rule.step(tx, cutoff, round.cursor);
      const dueAt = cursor === null ? new Date(now.getTime() + DAY_MS) : undefined;
      await tx.pruning.update({ where: { name }, data: { cursor, dueAt } });
    });
  }
}
