import { BillingError, isOutage, isRefusal, isWrongSetup } from './errors.js';
import type { Refusal, UsageAnswer, UsageReport } from './generated/api.js';
import type { QueuedReport, ReportQueue } from './queue.js';
import type { Send } from './transport.js';

const BATCH_SIZE = 200;
const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 60_000;

export type Tracked =
  ({ status: 'sent' } & UsageAnswer) | { status: 'queued' } | { status: 'refused'; error: BillingError };

export interface Flushed {
  sent: number;
  refused: number;
  /** False when reports are still waiting. */
  isEmpty: boolean;
}

export interface CourierOptions {
  queue: ReportQueue;
  timeoutMs: number;
  background: boolean;
  onRefused: (report: UsageReport, error: BillingError) => void | Promise<void>;
  onError: (error: unknown) => void;
  /** The hub may have recorded this report by now. */
  onTried: (report: UsageReport) => void;
}

type Result = UsageAnswer | BillingError;

/** Gets reports to the hub. One leaves the queue only when the hub has recorded it or refused it for good. */
export class Courier {
  /** Failures in a row. While there are any, new reports go straight to the queue. */
  private failures = 0;
  /** The last failure was no outage. New reports are then still tried, so that their callers hear of it. */
  private isRejected = false;
  private notBeforeMs = 0;
  private timer?: ReturnType<typeof setTimeout>;
  private lastFlush: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly send: Send,
    private readonly options: CourierOptions,
  ) {}

  async deliver(entry: QueuedReport): Promise<Tracked> {
    // Without a timer, only a report can find out that the hub is back.
    const isAway = (this.options.background && this.failures > 0 && !this.isRejected) || Date.now() < this.notBeforeMs;
    const result = isAway || (await this.wouldOvertake(entry.report)) ? undefined : await this.sendOne(entry);
    if (result) this.options.onTried(entry.report);
    if (result && !(result instanceof Error)) return { ...result, status: 'sent' };
    if (result && isFinal(result)) {
      await this.options.onRefused(entry.report, result);
      return { status: 'refused', error: result };
    }
    await this.keep(entry, result);
    if (result && !isOutage(result)) throw Object.assign(result, { queued: true });
    return { status: 'queued' };
  }

  async keep(entry: QueuedReport, cause?: BillingError): Promise<void> {
    await this.options.queue.add(entry);
    if (cause) this.heed(cause);
    if (cause) this.isRejected = !isOutage(cause);
    if (isOutage(cause)) this.failures ||= 1;
    this.schedule();
  }

  /** Calls take turns, so each one sees all that was queued before it. */
  flush(): Promise<Flushed> {
    const flushing = this.lastFlush.then(() => this.drain());
    this.lastFlush = flushing.catch(() => undefined);
    return flushing;
  }

  schedule(): void {
    if (!this.options.background || this.timer !== undefined) return;
    const pauseMs =
      Math.min(FIRST_PAUSE_MS * 2 ** Math.max(0, this.failures - 1), LONGEST_PAUSE_MS) * (0.5 + Math.random() / 2);
    const run = (): void => {
      this.timer = undefined;
      this.flush().catch(this.options.onError);
    };
    this.timer = setTimeout(run, Math.max(pauseMs, this.notBeforeMs - Date.now()));
    // In Node, a waiting report does not keep the process alive.
    (this.timer as { unref?: () => void }).unref?.();
  }

  /** A gauge's level depends on the order in which it is set or lowered. */
  private async wouldOvertake({ set, quantity }: UsageReport): Promise<boolean> {
    return (Boolean(set) || Number(quantity) < 0) && (await this.options.queue.peek(1)).length > 0;
  }

  private async drain(): Promise<Flushed> {
    const flushed = { sent: 0, refused: 0, isEmpty: false };
    try {
      while (Date.now() >= this.notBeforeMs) {
        const entries = await this.options.queue.peek(BATCH_SIZE);
        flushed.isEmpty = entries.length === 0;
        if (flushed.isEmpty || !(await this.conclude(entries, await this.sendAll(entries), flushed))) break;
      }
      this.isRejected = false;
      return flushed;
    } catch (error) {
      this.isRejected = isRefusal(error);
      throw error;
    } finally {
      this.failures = flushed.isEmpty ? 0 : this.failures + 1;
      if (!flushed.isEmpty) this.schedule();
    }
  }

  /** Gives whether any entry has left the queue. */
  private async conclude(entries: QueuedReport[], results: Result[], flushed: Flushed): Promise<boolean> {
    const done: string[] = [];
    let fault: BillingError | undefined;
    let outage: BillingError | undefined;
    for (const [index, { id, report }] of entries.entries()) {
      const result = results[index];
      if (result) this.options.onTried(report);
      if (result instanceof Error && !isFinal(result)) {
        this.heed(result);
        if (isOutage(result)) outage = result;
        else fault = result;
      } else if (result) {
        flushed[result instanceof Error ? 'refused' : 'sent']++;
        if (result instanceof Error) await this.tellRefused(report, result);
        done.push(id);
      }
    }
    if (done.length > 0) await this.options.queue.remove(done);
    else if (fault) throw fault;
    else if (outage) this.options.onError(outage);
    return done.length > 0;
  }

  /** A callback that throws must not hold up the reports behind this one. */
  private async tellRefused(report: UsageReport, error: BillingError): Promise<void> {
    try {
      await this.options.onRefused(report, error);
    } catch (thrown) {
      this.options.onError(thrown);
    }
  }

  /** In order, up to the first settlement, which has a route of its own. */
  private async sendAll(entries: QueuedReport[]): Promise<Result[]> {
    const end = entries.findIndex(({ holdId }) => holdId !== undefined);
    if (end === 0) return [await this.sendOne(entries[0] as QueuedReport)];
    const events = entries.slice(0, end === -1 ? undefined : end).map(({ report }) => report);
    try {
      const answer = await this.send('POST /api/billing/usage/batch', { events });
      const results = 'results' in answer ? answer.results : [];
      return results.map((result) =>
        result.success ? result : new BillingError(result.status, result as unknown as Refusal),
      );
    } catch (error) {
      if (!isRefusal(error)) throw error;
      // A batch that is too large is halved, until the report at fault stands alone.
      if (error.status === 413) return events.length > 1 ? this.sendAll(entries.slice(0, events.length >> 1)) : [error];
      if (isOutage(error)) return events.map(() => error);
      throw error;
    }
  }

  private sendOne({ report, holdId }: QueuedReport): Promise<Result> {
    const { timeoutMs } = this.options;
    const sending = holdId
      ? this.send(
          'POST /api/billing/holds/{id}/settle',
          { id: holdId, quantity: report.quantity, metadata: report.metadata },
          timeoutMs,
        )
      : this.send('POST /api/billing/usage', report, timeoutMs);
    return sending.catch((error: unknown) => (isRefusal(error) ? error : Promise.reject(error as Error)));
  }

  private heed(error: BillingError): void {
    const { retryAfter = 0 } = error as { retryAfter?: number };
    this.notBeforeMs = Math.max(this.notBeforeMs, Date.now() + retryAfter * 1000);
  }
}

/** Neither time nor other settings would change the answer. */
function isFinal(error: BillingError): boolean {
  return !isOutage(error) && !isWrongSetup(error);
}
