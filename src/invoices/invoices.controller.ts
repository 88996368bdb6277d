import { Controller, Get } from '@nestjs/common';
import { subjectFields } from '../accounts/subject-name.js';
import { anyEnvelope, type Envelope } from '../events/envelope.js';
import { Call, type RouteCall } from '../platform/http/call.js';
import { fields } from '../platform/http/fields.js';
import { pageFields, pageOf, type Page, type PageRequest } from '../platform/http/paging.js';
import { Route } from '../platform/http/route.js';
import { BillingRecords } from './billing-records.js';
import { invoiceAnswer, type InvoiceAnswer } from './invoices.dto.js';

const PAYERS_LIST = {
  access: 'customer',
  subject: { permission: 'billing:manage' },
  query: fields({ ...subjectFields, ...pageFields }),
} as const;

@Controller('api/billing')
export class InvoicesController {
  constructor(private readonly records: BillingRecords) {}

  @Get('invoices')
  @Route({ ...PAYERS_LIST, summary: 'List invoices, newest first', answer: pageOf(invoiceAnswer) })
  invoices(@Call() { subject, input }: RouteCall<PageRequest>): Promise<Page<InvoiceAnswer>> {
    return this.records.invoices(subject.accountId, input);
  }

  @Get('history')
  @Route({ ...PAYERS_LIST, summary: "List the account's billing events, newest first", answer: pageOf(anyEnvelope) })
  history(@Call() { subject, input }: RouteCall<PageRequest>): Promise<Page<Envelope>> {
    return this.records.history(subject.accountId, input);
  }
}
