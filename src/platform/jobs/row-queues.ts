import { Injectable } from '@nestjs/common';
import { Clock } from '../clock.js';
import { Database } from '../database/database.js';
import { isOutage } from '../database/outage.js';
import { Logger } from '../logger.js';
import { workErrors } from '../metrics.js';
import { Turns } from '../turns.js';
import { Carrier, type RowJob } from './carrier.js';
import { DueWork } from './due-work.js';

/**
 * Jobs that are rows of a table with the columns `id`, `due_at` (billing clock; null when there is nothing to do) and
 * `leased_until` (wall clock). The row is the truth and BullMQ only carries its id, so a lost queue loses nothing:
 * the lease runs out and the row is queued again.
 */
interface RowQueue {
  table: string;
  /** How many of its rows are handled at a time, over all workers. */
  concurrency: number;
  /** A smaller bound for the rows that refer to each row of another table, so that a slow group delays no other. */
  lanes?: { table: string; column: string; concurrency: number };
  /** Must move or clear `due_at`, and be safe to run twice. If it throws, it runs again when the lease ends. */
  handle(id: string): Promise<void>;
}

/** Renewed while the job runs, so it only bounds how long a dead worker's rows wait. */
const LEASE_SECONDS = 10;

@Injectable()
export class RowQueues {
  private readonly queues = new Map<string, RowQueue>();
  private readonly running = new Map<string, Promise<void>>();
  private readonly sweeps = new Turns();
  private readonly waitingSweeps = new Map<string, Promise<void>>();
  private isStopping = false;

  constructor(
    private readonly carrier: Carrier,
    private readonly database: Database,
    private readonly dueWork: DueWork,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  register(queue: RowQueue): void {
    this.queues.set(queue.table, queue);
    this.dueWork.register({
      name: queue.table,
      dueAtSql: `SELECT min(due_at) FROM ${queue.table}`,
      isSelfPropelled: true,
      runDue: () => this.sweep(queue.table),
    });
  }

  /** Queues the table's due rows now, without waiting for it. The worker's own sweep makes up for a failure. */
  queueDue(table: string): void {
    this.sweep(table).catch((err: unknown) => this.logger.warn('Cannot queue jobs', { table, err }));
  }

  startWorker(): void {
    const concurrency = [...this.queues.values()].reduce((sum, queue) => sum + queue.concurrency, 0);
    void this.carrier.work(concurrency, (job) => this.process(job));
  }

  stopWorker(): Promise<void> {
    this.isStopping = true;
    return this.carrier.stopWorker(Promise.all(this.running.values()));
  }

  /** Callers share a sweep that has not begun. */
  private sweep(table: string): Promise<void> {
    const sweep =
      this.waitingSweeps.get(table) ??
      this.sweeps.take(table, () => {
        this.waitingSweeps.delete(table);
        return this.leaseAndQueue(table);
      });
    this.waitingSweeps.set(table, sweep);
    return sweep;
  }

  private async leaseAndQueue(table: string): Promise<void> {
    const queue = this.queues.get(table);
    if (!queue || this.isStopping) return;
    const statement = { name: `lease_${table}`, text: leaseSql(queue), values: [this.clock.now()] };
    const { rows } = await this.database.pool.query<{ id: string }>(statement);
    if (rows.length > 0) await this.carrier.send(rows.map(({ id }) => ({ table, id })));
  }

  private async process({ table, id }: RowJob): Promise<void> {
    const key = `${table}/${id}`;
    const queue = this.queues.get(table);
    if (!queue || this.running.has(key)) return;
    const run = this.handleLeased(queue, id).finally(() => this.running.delete(key));
    this.running.set(key, run);
    await run;
  }

  private async handleLeased(queue: RowQueue, id: string): Promise<void> {
    const lease = (until: string, condition = 'true'): Promise<{ rowCount: number | null }> =>
      this.database.pool.query(`UPDATE ${queue.table} SET leased_until = ${until} WHERE id = $1 AND ${condition}`, [
        id,
      ]);
    const renewed = `now() + interval '${LEASE_SECONDS} seconds'`;
    const renewal = setInterval(
      () => void lease(renewed, 'leased_until IS NOT NULL').catch(() => undefined),
      (LEASE_SECONDS * 1000) / 3,
    );
    try {
      // A job that was queued twice finds its lease already given back.
      if (!(await lease(renewed, 'leased_until IS NOT NULL')).rowCount) return;
      await queue.handle(id);
      await lease('NULL');
      this.queueDue(queue.table);
      this.dueWork.nudge();
    } catch (err) {
      workErrors.inc({ kind: queue.table });
      const level = isOutage(err) ? 'warn' : 'error';
      this.logger[level]('A job failed and will run again', { table: queue.table, id, err });
    } finally {
      clearInterval(renewal);
    }
  }
}

/** Leases no more rows than can be worked on, so that one table's backlog cannot bury another's jobs. */
function leaseSql({ table, concurrency, lanes }: RowQueue): string {
  const room = (most: number, among = 'true'): string =>
    `greatest(0, ${most} - (SELECT count(*) FROM ${table} WHERE ${among} AND leased_until >= now()))`;
  // Without a constant limit, the planner expects to take a tenth of the backlog, and may sort all of it for each job.
  const free = (most: number, among = 'true'): string => `
    SELECT id, due_at FROM (
      SELECT id, due_at FROM ${table} WHERE ${among} AND due_at <= $1 AND (leased_until IS NULL OR leased_until < now())
      ORDER BY due_at LIMIT ${most} FOR UPDATE SKIP LOCKED
    ) first LIMIT ${room(most, among)}`;
  const chosen = lanes
    ? `SELECT free.id FROM ${lanes.table} lane, LATERAL (${free(lanes.concurrency, `${lanes.column} = lane.id`)}) free
       ORDER BY free.due_at LIMIT ${room(concurrency)}`
    : `SELECT id FROM (${free(concurrency)}) free`;
  return `
    WITH leased AS (
      UPDATE ${table} SET leased_until = now() + interval '${LEASE_SECONDS} seconds' WHERE id = ANY (ARRAY(${chosen}))
      RETURNING id, due_at
    )
    SELECT id FROM leased ORDER BY due_at`;
}
