import { Module } from '@nestjs/common';
import { CatalogModule } from '../../catalog/catalog.module.js';
import { PricesModule } from '../../catalog/prices/prices.module.js';
import { PaymentsModule } from '../../payments/payments.module.js';
import { SubscriptionsModule } from '../subscriptions.module.js';
import { CatalogOverview } from './catalog-overview.js';
import { CatalogPublisher } from './catalog-publisher.js';
import { PlanMigration } from './plan-migration.js';
import { VersionsController } from './versions.controller.js';

@Module({
  imports: [CatalogModule, PaymentsModule, PricesModule, SubscriptionsModule],
  controllers: [VersionsController],
  providers: [CatalogOverview, CatalogPublisher, PlanMigration],
})
export class VersionsModule {}
