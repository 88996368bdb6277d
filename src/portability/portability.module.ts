import { Module } from '@nestjs/common';
import { CustomersModule } from '../accounts/customers/customers.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { CreditsModule } from '../credits/credits.module.js';
import { EventsModule } from '../events/events.module.js';
import { OrgsModule } from '../orgs/orgs.module.js';
import { SubscriptionsModule } from '../subscriptions/subscriptions.module.js';
import { ImportStore } from './import/import.store.js';
import { Importer } from './import/importer.js';
import { Eraser } from './personal-data/eraser.js';
import { CustomerExporter } from './personal-data/exporter.js';
import { PersonalDataController } from './personal-data/personal-data.controller.js';

@Module({
  imports: [CatalogModule, CreditsModule, CustomersModule, EventsModule, OrgsModule, SubscriptionsModule],
  controllers: [PersonalDataController],
  providers: [CustomerExporter, Eraser, Importer, ImportStore],
})
export class PortabilityModule {}
