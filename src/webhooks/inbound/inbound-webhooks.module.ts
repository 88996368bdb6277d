import { Module } from '@nestjs/common';
import { CustomersModule } from '../../accounts/customers/customers.module.js';
import { InvoicesModule } from '../../invoices/invoices.module.js';
import { PaymentsModule } from '../../payments/payments.module.js';
import { StripeEventsController } from './stripe-events.controller.js';
import { StripeInbox } from './stripe-inbox.js';
import { StripeInboxWorker } from './stripe-inbox.worker.js';
import { StripeWebhookController } from './stripe-webhook.controller.js';

@Module({
  imports: [CustomersModule, InvoicesModule, PaymentsModule],
  controllers: [StripeWebhookController, StripeEventsController],
  providers: [StripeInbox, StripeInboxWorker],
})
export class InboundWebhooksModule {}
