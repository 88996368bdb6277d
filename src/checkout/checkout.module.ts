import { Module } from '@nestjs/common';
import { CustomersModule } from '../accounts/customers/customers.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { EventsModule } from '../events/events.module.js';
import { PaymentsModule } from '../payments/payments.module.js';
import { CheckoutKinds } from './checkout-kinds.js';
import { CheckoutOpener } from './checkout-opener.js';
import { CheckoutRecheckWorker } from './checkout-recheck.worker.js';
import { CheckoutReturnController } from './checkout-return.controller.js';
import { CheckoutReturn } from './checkout-return.js';
import { CheckoutSync } from './checkout-sync.js';

@Module({
  imports: [CatalogModule, CustomersModule, EventsModule, PaymentsModule],
  controllers: [CheckoutReturnController],
  providers: [CheckoutKinds, CheckoutOpener, CheckoutSync, CheckoutReturn, CheckoutRecheckWorker],
  exports: [CheckoutKinds, CheckoutOpener],
})
export class CheckoutModule {}
