import { Injectable } from '@nestjs/common';
import { PaymentProvider } from '../../payments/payment-provider.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';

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
}
