import { Module } from '@nestjs/common';
import { CustomersModule } from '../../accounts/customers/customers.module.js';
import { CatalogModule } from '../../catalog/catalog.module.js';
import { PricesModule } from '../../catalog/prices/prices.module.js';
import { PaymentsModule } from '../../payments/payments.module.js';
import { SubscriptionsModule } from '../subscriptions.module.js';
import { ForcedSyncController } from './forced-sync.controller.js';
import { Reconciler } from './reconciler.js';
import { ReconciliationWorker } from './reconciliation.worker.js';

@Module({
  imports: [CatalogModule, CustomersModule, PaymentsModule, PricesModule, SubscriptionsModule],
  controllers: [ForcedSyncController],
  providers: [Reconciler, ReconciliationWorker],
})
export class ReconciliationModule {}
