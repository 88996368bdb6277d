import { Injectable } from '@nestjs/common';
import { joinSubject, subjectKey } from '../../accounts/subject-name.js';
import { Subjects } from '../../accounts/subjects.js';
import { RateLimits } from '../../auth/rate-limits.js';
import { Catalogs } from '../../catalog/catalogs.js';
import { freshDeadline } from '../../platform/batcher.js';
import { overloaded, type Refusal } from '../../platform/errors.js';
import type { RouteCall, Subject } from '../../platform/http/call.js';
import { asRefusal } from '../../platform/http/error.filter.js';
import { validate } from '../../platform/http/validate.js';
import { Logger } from '../../platform/logger.js';
import { shedWork } from '../../platform/metrics.js';
import { readReport } from '../read-report.js';
import type { Report } from '../metering/report.js';
import { UsageRecorder } from '../recording/usage-recorder.js';
import { UsageReports } from '../usage-reports.js';
import { usageRequest, type BatchAnswer, type BatchRequest, type UsageAnswer } from '../usage.dto.js';

interface Item {
  index: number;
  report: Report;
  key: string;
  subject: Subject;
}

export interface BatchCall extends Pick<RouteCall<BatchRequest>, 'input' | 'caller' | 'subjectName' | 'deadlineMs'> {
  /** On a batch that was stored, and is metered later. It tells of what has happened, so nothing may hold it back. */
  storedAtMs?: number;
  /** By `subjectKey`. Those that an earlier run of the batch has found. */
  knownSubjects?: Record<string, Subject>;
  /** Gets all the subjects before anything is recorded. */
  keepSubjects?(subjects: Record<string, Subject>): Promise<void>;
}

type Result = UsageAnswer | Refusal;

/** About a second's work. Past it, a batch is refused whole, where it would otherwise make others miss their deadline. */
const MOST_REPORTS_AT_ONCE = 10_000;

/** Meters many reports in one request. Each gets the answer that it would have got by itself. */
@Injectable()
export class UsageBatches {
  private reportsInFlight = 0;

  constructor(
    private readonly subjects: Subjects,
    private readonly rateLimits: RateLimits,
    private readonly recorder: UsageRecorder,
    private readonly reports: UsageReports,
    private readonly catalogs: Catalogs,
    private readonly logger: Logger,
  ) {}

  async meter(call: BatchCall): Promise<BatchAnswer> {
    const { length } = call.input.events;
    if (this.reportsInFlight + length > MOST_REPORTS_AT_ONCE) {
      shedWork.inc({ line: 'bulk_reports', reason: 'full' }, length);
      throw overloaded();
    }
    this.reportsInFlight += length;
    return this.meterAll(call).finally(() => (this.reportsInFlight -= length));
  }

  private async meterAll(call: BatchCall): Promise<BatchAnswer> {
    const results = new Array<Result>(call.input.events.length);
    const known = Object.entries(call.knownSubjects ?? {});
    const subjects = new Map(known.map(([key, subject]) => [key, Promise.resolve(subject)]));
    const items = await Promise.all(
      call.input.events.map((event, index) =>
        this.read(event, index, call, subjects).catch((error: unknown) => void (results[index] = this.refusal(error))),
      ),
    );
    await call.keepSubjects?.(Object.fromEntries(items.flatMap((item) => (item ? [[item.key, item.subject]] : []))));
    const byAccount = new Map<string, Item[]>();
    for (const item of items) {
      if (!item) continue;
      const own = byAccount.get(item.subject.accountId);
      if (own) own.push(item);
      else byAccount.set(item.subject.accountId, [item]);
    }
    // Creating a thousand users takes time even when all is well, so the writing has a deadline of its own.
    const deadlineMs = freshDeadline();
    await Promise.all([...byAccount.values()].map((own) => this.record(own, results, { ...call, deadlineMs })));
    return answerOf(results);
  }

  private async read(
    event: unknown,
    index: number,
    { input, caller, subjectName, deadlineMs, storedAtMs }: BatchCall,
    subjects: Map<string, Promise<Subject>>,
  ): Promise<Item> {
    const request = validate(usageRequest, event, `events.${index}`);
    const report = readReport(request, caller, this.catalogs.current);
    if (input.idempotencyKey) report.idempotencyKey ??= `${input.idempotencyKey}#${index}`;
    if (storedAtMs !== undefined) Object.assign(report, { allowDebt: true, atMs: report.atMs ?? storedAtMs });
    const name = joinSubject(subjectName, request);
    const key = subjectKey(name);
    const resolving = subjects.get(key) ?? this.subjects.resolve(name, deadlineMs);
    subjects.set(key, resolving);
    const subject = await resolving;
    report.userId = subject.userId;
    return { index, report, key, subject };
  }

  private async record(items: Item[], results: Result[], { deadlineMs, storedAtMs }: BatchCall): Promise<void> {
    const [{ subject }] = items as [Item];
    try {
      if (storedAtMs === undefined) await this.rateLimits.spend('usage', subject);
      const reports = items.map(({ report }) => report);
      const outcomes = await this.recorder.recordInBulk(subject.accountId, reports, deadlineMs);
      items.forEach(({ index, report }, position) => {
        try {
          results[index] = this.reports.answerTo(report, outcomes[position], subject);
        } catch (error) {
          results[index] = this.refusal(error);
        }
      });
    } catch (error) {
      const refusal = this.refusal(error);
      for (const { index } of items) results[index] = refusal;
    }
  }

  private refusal(error: unknown): Refusal {
    const refusal = asRefusal(error);
    if (refusal.code === 'internal_error') this.logger.error('A report in a batch failed', { err: error });
    return refusal;
  }
}

/** If nothing was metered and something is worth a retry, the whole request fails, as callers' retry logic expects. */
function answerOf(results: Result[]): BatchAnswer {
  const refusals = results.filter((result) => result instanceof Error);
  const passing = refusals.find(({ status }) => status === 429 || status === 503);
  if (passing && refusals.length === results.length) throw passing;
  return {
    results: results.map((result) =>
      result instanceof Error ? { success: false, status: result.status, ...result.toBody() } : result,
    ),
  };
}
