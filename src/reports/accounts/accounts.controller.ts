import { Controller, Get, Param } from '@nestjs/common';
import { BillingRecords } from '../../invoices/billing-records.js';
import { invoiceAnswer, type InvoiceAnswer } from '../../invoices/invoices.dto.js';
import { Call, idOf, type RouteCall } from '../../platform/http/call.js';
import { fields } from '../../platform/http/fields.js';
import { pageFields, pageOf, type Page, type PageRequest } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import { AccountRecords } from './account-records.js';
import { AccountSearch } from './account-search.js';
import * as dto from './accounts.dto.js';
import { timelineEntry, timelineQuery, type TimelineEntry, type TimelineQuery } from './timeline.dto.js';
import { Timeline } from './timeline.js';

const AccountId = (): ParameterDecorator => Param('id', idOf('account'));
const A_LIST = { access: 'admin', query: fields(pageFields) } as const;

@Controller('api/admin/accounts')
export class AccountsController {
  constructor(
    private readonly search: AccountSearch,
    private readonly records: AccountRecords,
    private readonly billing: BillingRecords,
    private readonly entries: Timeline,
  ) {}

  @Get()
  @Route({
    access: 'admin',
    summary: "Search users' and organisations' accounts, newest first",
    query: dto.accountQuery,
    answer: pageOf(dto.accountSummary),
  })
  list(@Call() { input }: RouteCall<dto.AccountQuery>): Promise<Page<dto.AccountSummary>> {
    return this.search.list(input);
  }

  @Get(':id')
  @Route({
    access: 'admin',
    summary: "Read an account's owner, credits, allowances and deals",
    answer: dto.accountAnswer,
  })
  find(@AccountId() id: string, @Call() call: RouteCall): Promise<dto.AccountAnswer> {
    return this.records.read(id, call);
  }

  @Get(':id/timeline')
  @Route({
    access: 'admin',
    summary: "List an account's charges with their causes, and its events, newest first",
    query: timelineQuery,
    answer: pageOf(timelineEntry),
  })
  async timeline(@AccountId() id: string, @Call() { input }: RouteCall<TimelineQuery>): Promise<Page<TimelineEntry>> {
    return this.entries.read(await this.records.known(id), input);
  }

  @Get(':id/deposits')
  @Route({
    ...A_LIST,
    summary: "List an account's deposits and auto-reloads, newest first",
    description: 'An `id` is the `transactionId` that a refund takes.',
    answer: pageOf(dto.depositAnswer),
  })
  async deposits(@AccountId() id: string, @Call() { input }: RouteCall<PageRequest>): Promise<Page<dto.DepositAnswer>> {
    return this.records.deposits(await this.records.known(id), input);
  }

  @Get(':id/invoices')
  @Route({ ...A_LIST, summary: "List an account's invoices, newest first", answer: pageOf(invoiceAnswer) })
  async invoices(@AccountId() id: string, @Call() { input }: RouteCall<PageRequest>): Promise<Page<InvoiceAnswer>> {
    return this.billing.invoices(await this.records.known(id), input);
  }
}
