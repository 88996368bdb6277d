import { Controller, Get } from '@nestjs/common';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { pageOf, type Page } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import { historyAnswer, historyQuery, usageEventAnswer, usageEventsQuery } from './history.dto.js';
import type { HistoryAnswer, HistoryQuery, UsageEventAnswer, UsageEventsQuery } from './history.dto.js';
import { UsageHistory } from './usage-history.js';

@Controller('api/billing/usage')
export class UsageHistoryController {
  constructor(private readonly history: UsageHistory) {}

  @Get()
  @Route({
    access: 'customer',
    subject: { permission: 'billing:read' },
    summary: 'Add up usage and its charges by hour, day or month',
    query: historyQuery,
    answer: historyAnswer,
  })
  totals(@Call() call: RouteCall<HistoryQuery>): Promise<HistoryAnswer> {
    return this.history.totals(call);
  }

  @Get('events')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:read' },
    summary: 'List usage reports, newest first',
    query: usageEventsQuery,
    answer: pageOf(usageEventAnswer),
  })
  events(@Call() call: RouteCall<UsageEventsQuery>): Promise<Page<UsageEventAnswer>> {
    return this.history.events(call);
  }
}
