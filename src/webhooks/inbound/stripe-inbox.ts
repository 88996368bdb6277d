import { Injectable } from '@nestjs/common';
import { PaymentProvider } from '../../payments/payment-provider.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { notFound } from '../../platform/errors.js';
import { readPage, type Page } from '../../platform/http/paging.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { presentEvent, type StripeEventAnswer, type StripeEventQuery } from './stripe-events.dto.js';

export const INBOX_TABLE = 'stripe_events';

@Injectable()
export class StripeInbox {
  constructor(
    private readonly provider: PaymentProvider,
    private readonly database: Database,
    private readonly queues: RowQueues,
    private readonly clock: Clock,
  ) {}

  /** When it returns, the event is stored and Stripe need not send it again. */
  async receive(body: Buffer, signature: string | undefined): Promise<void> {
    const event = await this.provider.readEvent(body, signature);
    if (!event) return;
    const now = this.clock.now();
    const { count } = await this.database.prisma.stripeEvent.createMany({
      data: { ...event, status: 'pending', receivedAt: now, dueAt: now },
      skipDuplicates: true,
    });
    if (count > 0) this.queues.queueDue(INBOX_TABLE);
  }

  list(query: StripeEventQuery): Promise<Page<StripeEventAnswer>> {
    const { status } = query;
    const where = status === 'failing' ? { status: { in: ['pending', 'failed'] }, failures: { gt: 0 } } : { status };
    const { stripeEvent: table } = this.database.prisma;
    return readPage(
      query,
      (position, take) => table.findMany({ where: { ...where, position }, orderBy: { position: 'desc' }, take }),
      (row) => row.position,
      presentEvent,
    );
  }

  /** An event only sets off a refetch, so one in any status may run again. */
  async retry(id: string): Promise<StripeEventAnswer> {
    const data = { status: 'pending', dueAt: this.clock.now() };
    const [event] = /^[\w-]+$/.test(id)
      ? await this.database.prisma.stripeEvent.updateManyAndReturn({ where: { id }, data })
      : [];
    if (!event) throw notFound('Stripe event');
    this.queues.queueDue(INBOX_TABLE);
    return presentEvent(event);
  }
}
