import { Injectable } from '@nestjs/common';
import { envelopeOf, type Envelope } from '../events/envelope.js';
import { whereOf } from '../events/event-filter.js';
import { Database } from '../platform/database/database.js';
import { readPage, type Page, type PageRequest } from '../platform/http/paging.js';
import { UNISSUED_STATUSES } from './invoice-events.js';
import { presentInvoice, type InvoiceAnswer } from './invoices.dto.js';

const HISTORY = whereOf({
  events: ['checkout.*', 'subscription.*', 'invoice.*', 'payment.*', 'purchase.*'],
  products: [],
});

/** What an account can read of its billing. None of it calls Stripe. */
@Injectable()
export class BillingRecords {
  constructor(private readonly database: Database) {}

  invoices(accountId: string, page: PageRequest): Promise<Page<InvoiceAnswer>> {
    const { invoice } = this.database.prisma;
    const issued = { accountId, status: { notIn: UNISSUED_STATUSES } };
    return readPage(
      page,
      (position, take) => invoice.findMany({ where: { ...issued, position }, orderBy: { position: 'desc' }, take }),
      (row) => row.position,
      presentInvoice,
    );
  }

  history(accountId: string, page: PageRequest): Promise<Page<Envelope>> {
    const { event } = this.database.prisma;
    return readPage(
      page,
      (sequence, take) =>
        event.findMany({ where: { ...HISTORY, accountId, sequence }, orderBy: { sequence: 'desc' }, take }),
      (row) => row.sequence,
      envelopeOf,
    );
  }
}
