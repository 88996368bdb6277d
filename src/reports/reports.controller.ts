import { Controller, Get, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { MINUTE_MS } from '../platform/clock.js';
import { Addresses } from '../platform/http/addresses.js';
import { Call, type RouteCall } from '../platform/http/call.js';
import { fields } from '../platform/http/fields.js';
import { pageFields, pageOf, readPage, type Page, type PageRequest } from '../platform/http/paging.js';
import { Route } from '../platform/http/route.js';
import { exactJson } from './formats.js';
import {
  creditsReport,
  ledgerReport,
  monthlyStatsAnswer,
  monthsQuery,
  REPORT_NAMES,
  reportLink,
  reportQuery,
  statsAnswer,
  subscriptionsReport,
  usageQuery,
  usageStatsAnswer,
} from './reports.dto.js';
import type { MonthsQuery, ReportLink, ReportName, ReportQuery, UsageQuery } from './reports.dto.js';
import { Reports } from './reports.js';

/** A download that has stopped moving must give its snapshot back. */
const LONGEST_STALL_MS = 2 * MINUTE_MS;
const JSON_TYPE = 'application/json; charset=utf-8';
const A_REPORT = { access: 'admin', query: reportQuery, alsoCsv: true } as const;

@Controller('api/admin')
export class ReportsController {
  constructor(
    private readonly reports: Reports,
    private readonly addresses: Addresses,
  ) {}

  @Get('reports')
  @Route({
    access: 'admin',
    summary: 'List the finance reports',
    query: fields(pageFields),
    answer: pageOf(reportLink),
  })
  list(@Call() { input }: RouteCall<PageRequest>): Promise<Page<ReportLink>> {
    const rows = REPORT_NAMES.map((name, index) => ({ name, position: BigInt(REPORT_NAMES.length - index) }));
    return readPage(
      input,
      ({ lt }, take) =>
        Promise.resolve(rows.filter(({ position }) => lt === undefined || position < lt).slice(0, take)),
      ({ position }) => position,
      ({ name }) => ({ name, url: `${this.addresses.publicUrl}/api/admin/reports/${name}` }),
    );
  }

  @Get('reports/credits')
  @Route({ ...A_REPORT, summary: "Add up a month's credits, from opening to closing", answer: creditsReport })
  credits(@Call() { input }: RouteCall<ReportQuery>, @Res() reply: FastifyReply): Promise<void> {
    return this.send('credits', input, reply);
  }

  @Get('reports/ledger')
  @Route({ ...A_REPORT, summary: "Download a month's ledger entries, oldest first", answer: ledgerReport })
  ledger(@Call() { input }: RouteCall<ReportQuery>, @Res() reply: FastifyReply): Promise<void> {
    return this.send('ledger', input, reply);
  }

  @Get('reports/subscriptions')
  @Route({ ...A_REPORT, summary: "Read a month's MRR, churn, trials and subscribers", answer: subscriptionsReport })
  subscriptions(@Call() { input }: RouteCall<ReportQuery>, @Res() reply: FastifyReply): Promise<void> {
    return this.send('subscriptions', input, reply);
  }

  @Get('stats')
  @Route({ access: 'admin', summary: "Read this month's figures so far, and recent usage", answer: statsAnswer })
  async stats(@Res() reply: FastifyReply): Promise<void> {
    const stats = await this.reports.stats();
    void reply.type(JSON_TYPE).send(exactJson(stats));
  }

  @Get('stats/usage')
  @Route({
    access: 'admin',
    summary: 'Read recent usage alone, by day and product',
    query: usageQuery,
    answer: usageStatsAnswer,
  })
  async usage(@Call() { input }: RouteCall<UsageQuery>, @Res() reply: FastifyReply): Promise<void> {
    const usage = await this.reports.usage(input);
    void reply.type(JSON_TYPE).send(exactJson(usage));
  }

  @Get('stats/months')
  @Route({
    access: 'admin',
    summary: 'Read MRR and subscribers month by month',
    query: monthsQuery,
    answer: monthlyStatsAnswer,
  })
  async months(@Call() { input }: RouteCall<MonthsQuery>, @Res() reply: FastifyReply): Promise<void> {
    const months = await this.reports.months(input);
    void reply.type(JSON_TYPE).send(exactJson(months));
  }

  private async send(report: ReportName, query: ReportQuery, reply: FastifyReply): Promise<void> {
    const { name, content } = await this.reports.open(report, query);
    if (reply.raw.destroyed) return void content.destroy();
    reply.raw.setTimeout(LONGEST_STALL_MS).once('close', () => content.destroy());
    const isCsv = query.format === 'csv';
    if (isCsv) reply.header('content-disposition', `attachment; filename="${name}"`);
    void reply.type(isCsv ? 'text/csv; charset=utf-8' : JSON_TYPE).send(content);
  }
}
