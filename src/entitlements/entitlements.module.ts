import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { EventsModule } from '../events/events.module.js';
import { UsageModule } from '../usage/usage.module.js';
import { DealsController } from './deals/deals.controller.js';
import { Deals } from './deals/deals.js';
import { EntitlementsController } from './entitlements.controller.js';
import { Entitlements } from './entitlements.js';

@Module({
  imports: [AccountsModule, CatalogModule, EventsModule, UsageModule],
  controllers: [EntitlementsController, DealsController],
  providers: [Entitlements, Deals],
})
export class EntitlementsModule {}
