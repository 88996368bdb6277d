import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import { Addresses } from '../platform/http/addresses.js';
import type { RouteCall } from '../platform/http/call.js';
import { readReport } from './read-report.js';
import type { Accepted, Outcome, Report } from './metering/report.js';
import { UsageRecorder } from './recording/usage-recorder.js';
import { billingLinks, refusalOf, type Party } from './usage-refusals.js';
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
    return this.answerTo(report, outcome, subject);
  }

  answerTo(report: Report, outcome: Outcome | undefined, party: Party): UsageAnswer {
    const { receipt, isRepeat } = this.accepted(report, outcome, party);
    return presentReceipt(receipt, isRepeat);
  }

  /** Throws if the report was refused. */
  accepted(report: Report, outcome: Outcome | undefined, party: Party): Accepted {
    if (!outcome) throw new Error('Every report must have an outcome');
    if ('refused' in outcome)
      throw refusalOf(outcome, report, billingLinks(this.addresses.publicUrl, report.product, party));
    return outcome;
  }
}
