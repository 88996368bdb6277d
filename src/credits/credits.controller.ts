import { Controller, Get, Post } from '@nestjs/common';
import { subjectFields } from '../accounts/subject-name.js';
import { Call, type RouteCall } from '../platform/http/call.js';
import { fields } from '../platform/http/fields.js';
import { pageFields, pageOf, type Page, type PageRequest } from '../platform/http/paging.js';
import { Route } from '../platform/http/route.js';
import { creditsAnswer, grantedAnswer, grantRequest, transactionAnswer } from './credits.dto.js';
import type { CreditsAnswer, GrantedAnswer, GrantRequest, TransactionAnswer } from './credits.dto.js';
import { Credits } from './credits.js';
import { MOST_ENTRIES_PER_PAGE, statementLine, type StatementLine } from './statement.js';

@Controller('api')
export class CreditsController {
  constructor(private readonly credits: Credits) {}

  @Get('billing/credits')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:read' },
    summary: 'Read the balance and its grants',
    query: fields(subjectFields),
    answer: creditsAnswer,
  })
  summary(@Call() { subject }: RouteCall): Promise<CreditsAnswer> {
    return this.credits.summary(subject.accountId);
  }

  @Get('billing/credits/transactions')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:read' },
    summary: 'List the ledger, newest first',
    query: fields({ ...subjectFields, ...pageFields }),
    answer: pageOf(transactionAnswer),
  })
  transactions(@Call() { subject, input }: RouteCall<PageRequest>): Promise<Page<TransactionAnswer>> {
    return this.credits.transactions(subject.accountId, input);
  }

  @Get('billing/credits/statement')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:read' },
    summary: 'List the ledger with usage added up by day, newest first',
    description:
      'Usage charges that follow one another on one day in UTC are one line, and any other entry is its own. ' +
      `A page covers at most ${MOST_ENTRIES_PER_PAGE} entries, so it can be short although more follow.`,
    query: fields({ ...subjectFields, ...pageFields }),
    answer: pageOf(statementLine),
  })
  statement(@Call() { subject, input }: RouteCall<PageRequest>): Promise<Page<StatementLine>> {
    return this.credits.statement(subject.accountId, input);
  }

  @Post('admin/credits')
  @Route({
    access: 'admin',
    subject: {},
    summary: 'Grant credits, or correct a balance',
    body: grantRequest,
    answer: grantedAnswer,
    status: 201,
    errors: ['idempotency_conflict'],
  })
  grant(@Call() { subject, input }: RouteCall<GrantRequest>): Promise<GrantedAnswer> {
    return this.credits.grant(subject.accountId, input);
  }
}
