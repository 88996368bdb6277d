import { once } from 'node:events';
import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import { Clock } from '../platform/clock.js';
import { Snapshots } from '../platform/database/snapshots.js';
import { activity, recentUsage } from './activity.js';
import { CREDIT_COLUMNS, creditFigures, creditRows } from './credits-report.js';
import { csvHeader, csvLines, exactJson, type Cell } from './formats.js';
import { ledgerText } from './ledger-report.js';
import { lastMonths, monthOf, type Month } from './month.js';
import type { Format, MonthlyStats, MonthsQuery, ReportName, ReportQuery, Stats, UsageQuery } from './reports.dto.js';
import {
  movementsByMonth,
  SUBSCRIPTION_COLUMNS,
  subscriptionFigures,
  subscriptionRows,
} from './subscriptions-report.js';

interface ReportFile {
  name: string;
  /** Read it to its end or destroy it, because it may hold a connection. */
  content: Readable;
}

@Injectable()
export class Reports {
  constructor(
    private readonly snapshots: Snapshots,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  /** It throws if the report cannot begin. */
  async open(report: ReportName, { month: wanted, format = 'json' }: ReportQuery): Promise<ReportFile> {
    const month = monthOf(wanted, this.clock.nowMs());
    const content = Readable.from(this.text(report, month, format), { objectMode: false });
    await once(content, 'readable');
    return { name: `${report}-${month.name}.${format}`, content };
  }

  stats(): Promise<Stats> {
    const nowMs = this.clock.nowMs();
    const month = monthOf(undefined, nowMs);
    return this.snapshots.read(async (read) => ({
      month: month.name,
      currency: this.catalogs.current.currency,
      ...(await activity(read, nowMs)),
      ...(await subscriptionFigures(read, month)),
      credits: await creditFigures(read, month),
    }));
  }

  async usage({ days }: UsageQuery): Promise<Pick<Stats, 'currency' | 'usage'>> {
    const usage = await this.snapshots.read((read) => recentUsage(read, this.clock.nowMs(), days));
    return { currency: this.catalogs.current.currency, usage };
  }

  async months({ count = 6 }: MonthsQuery): Promise<MonthlyStats> {
    const months = await this.snapshots.read((read) => movementsByMonth(read, lastMonths(count, this.clock.nowMs())));
    return { currency: this.catalogs.current.currency, months };
  }

  private async *text(report: ReportName, month: Month, format: Format): AsyncGenerator<string> {
    const { currency } = this.catalogs.current;
    const heading = { month: month.name, currency, isComplete: month.end <= this.clock.now() };
    const written = (figures: object, columns: string[], rows: Cell[][]): string =>
      format === 'json'
        ? `${exactJson({ ...heading, ...figures })}\n`
        : csvHeader(['month', 'currency', ...columns]) + csvLines(rows.map((row) => [month.name, currency, ...row]));

    if (report === 'ledger') yield* ledgerText(this.snapshots, month, heading, format);
    else if (report === 'credits') {
      const figures = await this.snapshots.read((read) => creditFigures(read, month));
      yield written(figures, CREDIT_COLUMNS, creditRows(figures));
    } else {
      const figures = await this.snapshots.read((read) => subscriptionFigures(read, month));
      yield written(figures, SUBSCRIPTION_COLUMNS, subscriptionRows(figures));
    }
  }
}
