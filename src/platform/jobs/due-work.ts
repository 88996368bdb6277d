import { EventEmitter, once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Clock } from '../clock.js';
import { Database } from '../database/database.js';
import { isOutage } from '../database/outage.js';
import { Logger } from '../logger.js';
import { workErrors } from '../metrics.js';

/** Work that is found by comparing stored rows with the billing clock, so that no lost queue or timer can lose it. */
interface DueTask {
  name: string;
  /** A query for when the earliest unfinished piece falls due. A piece that is being worked on still counts. */
  dueAtSql: string;
  /** That `runDue` only starts the work, which then goes on by itself and needs no quick polling. */
  isSelfPropelled?: boolean;
  /** That one late run is as good as all that were missed, so a clock that is moved need not stop for it. */
  isRoutine?: boolean;
  /**
   * Does or starts a bounded amount of what is due. It may run in several processes at once. Take rows in the order of
   * their due time: Prisma's own order is the key's, in which each run would read past all that is done.
   */
  runDue(now: Date): Promise<void>;
}

const IDLE_POLL_MS = 1000;
const BUSY_POLL_MS = 20;
/** How soon `settle` notices what another process has finished. */
const SETTLE_POLL_MS = 100;

@Injectable()
export class DueWork {
  private readonly tasks: DueTask[] = [];
  private readonly runs = new Map<DueTask, Promise<void>>();
  private readonly failing = new Set<DueTask>();
  private readonly stopping = new AbortController();
  private readonly news = new EventEmitter().setMaxListeners(0);
  private nudges = 0;
  private settlers = 0;

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  register(task: DueTask): void {
    this.tasks.push(task);
    workErrors.inc({ kind: task.name }, 0);
  }

  /** Makes this process a worker. */
  start(): void {
    void this.poll();
  }

  /** Says that something has just fallen due, which saves this process's worker the wait for its next poll. */
  nudge(): void {
    this.nudges++;
    this.news.emit('nudge');
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.nudge();
    await Promise.all(this.runs.values());
  }

  async nextDueAt(): Promise<Date | null> {
    const times = (await this.dueTimes()).filter((_, index) => !this.tasks[index]?.isRoutine);
    return times.reduce((first, time) => (time && (!first || time < first) ? time : first), null);
  }

  async dueTimesByName(): Promise<Map<string, Date | null>> {
    const times = await this.dueTimes();
    return new Map(this.tasks.map(({ name }, index) => [name, times[index] ?? null]));
  }

  /** Runs what is due until nothing is. After `timeoutMs` it gives up, and returns the names of the unfinished tasks. */
  async settle(timeoutMs: number): Promise<string[]> {
    const giveUpAtMs = Date.now() + timeoutMs;
    this.settlers++;
    try {
      for (;;) {
        const [seen, wasRunning] = [this.nudges, this.runs.size > 0];
        const due = await this.findDue();
        if (due.length === 0 && !wasRunning && this.runs.size === 0) return [];
        if (Date.now() > giveUpAtMs || this.stopping.signal.aborted) {
          return [...new Set([...due, ...this.runs.keys()])].map((task) => task.name);
        }
        for (const task of due) void this.launch(task);
        await Promise.race([Promise.all(this.runs.values()), pause(SETTLE_POLL_MS)]);
        if (due.length > 0 && !this.needsPolling(due)) await this.nudgeAfter(seen, SETTLE_POLL_MS);
      }
    } finally {
      this.settlers--;
    }
  }

  private async poll(): Promise<void> {
    while (!this.stopping.signal.aborted) {
      const seen = this.nudges;
      const due = this.settlers > 0 ? [] : await this.findDue().catch((err: unknown) => this.noneAfter(err));
      for (const task of due) void this.launch(task);
      if (!this.needsPolling(due)) await this.nudgeAfter(seen, IDLE_POLL_MS);
      await pause(BUSY_POLL_MS);
    }
  }

  private noneAfter(err: unknown): DueTask[] {
    this.logger.debug('Cannot look for due work', { err });
    return [];
  }

  private needsPolling(due: DueTask[]): boolean {
    return due.some((task) => !task.isSelfPropelled && !this.failing.has(task));
  }

  /** Waits until there have been more nudges than `seen`, or the time is up. */
  private async nudgeAfter(seen: number, timeoutMs: number): Promise<void> {
    if (this.nudges > seen) return;
    await once(this.news, 'nudge', { signal: AbortSignal.timeout(timeoutMs) }).catch(() => undefined);
  }

  /** One for each task. They come from one snapshot, so work that passes from one task to another is always seen. */
  private async dueTimes(): Promise<(Date | null)[]> {
    const text = `SELECT ${this.tasks.map(({ dueAtSql }) => `(${dueAtSql})`).join(', ')}`;
    return (
      (await this.database.pool.query<(Date | null)[]>({ name: 'due_times', text, rowMode: 'array' })).rows[0] ?? []
    );
  }

  private async findDue(): Promise<DueTask[]> {
    const times = await this.dueTimes();
    const now = this.clock.now();
    return this.tasks.filter((_, index) => (times[index] ?? Infinity) <= now);
  }

  /** Tasks run side by side, so a slow one holds up no other, and each runs once at a time in this process. */
  private launch(task: DueTask): Promise<void> | undefined {
    if (this.runs.has(task) || this.stopping.signal.aborted) return this.runs.get(task);
    const run = task.runDue(this.clock.now()).then(
      () => void this.failing.delete(task),
      (err: unknown) => {
        const level = isOutage(err) ? 'warn' : 'error';
        if (!this.failing.has(task))
          this.logger[level]('Due work failed and will be tried again', { task: task.name, err });
        this.failing.add(task);
        workErrors.inc({ kind: task.name });
      },
    );
    this.runs.set(
      task,
      run.finally(() => this.runs.delete(task)),
    );
    return this.runs.get(task);
  }
}
