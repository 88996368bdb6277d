import { Module } from '@nestjs/common';
import { CatalogModule } from '../../catalog/catalog.module.js';
import { EventsModule } from '../../events/events.module.js';
import { DeliveriesController, DeliveryShortcutController } from './deliveries.controller.js';
import { Deliveries } from './deliveries.js';
import { DeliveryWorker } from './delivery.worker.js';
import { EndpointsController } from './endpoints.controller.js';
import { Endpoints } from './endpoints.js';

@Module({
  imports: [CatalogModule, EventsModule],
  controllers: [EndpointsController, DeliveriesController, DeliveryShortcutController],
  providers: [Endpoints, Deliveries, DeliveryWorker],
})
export class OutboundWebhooksModule {}
