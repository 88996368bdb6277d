import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import { Addresses } from '../platform/http/addresses.js';
import type { RouteCall } from '../platform/http/call.js';
import { readReport } from './read-report.js';
import type { Accepted, Outcome, Report } from './report.js';
import { UsageRecorder } from './usage-recorder.js';
import { refusalOf } from './usage-refusals.js';
import { presentReceipt, type UsageAnswer, type UsageRequest } from './usage.dto.js';

@Injectable()
export class UsageReports {
  constructor(
    private readonly recorder: UsageRecorder,
    private readonly catalogs: Catalogs,
    private readonly addresses: Addresses,
  ) {}

  async report({ input, caller, subject, deadlineMs }: RouteCall<UsageRequest>): Promise<UsageAnswer> {
    const report = readReport(input, caller, this.catalogs.current);
    report.userId = subject.userId;
    const [outcome] = await this.recorder.record(subject.accountId, [report], deadlineMs);
    return this.answerTo(report, outcome);
  }

  answerTo(report: Report, outcome: Outcome | undefined): UsageAnswer {
    const { receipt, isRepeat } = this.accepted(report, outcome);
    return presentReceipt(receipt, isRepeat);
  }

  /** Throws if the report was refused. */
  accepted(report: Report, outcome: Outcome | undefined): Accepted {
    if (!outcome) throw new Error('Every report must have an outcome');
    if ('refused' in outcome) throw refusalOf(outcome, report, this.addresses.publicUrl);
    return outcome;
  }
}
