import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { EventsModule } from '../events/events.module.js';
import { SubscriptionsModule } from '../subscriptions/subscriptions.module.js';
import { UsageModule } from '../usage/usage.module.js';
import { AccountViews } from './account/account-views.js';
import { AccountController } from './account/account.controller.js';
import { DealsController } from './deals/deals.controller.js';
import { Deals } from './deals/deals.js';
import { EntitlementsController } from './entitlements.controller.js';
import { Entitlements } from './entitlements.js';

@Module({
  imports: [AccountsModule, CatalogModule, EventsModule, SubscriptionsModule, UsageModule],
  controllers: [EntitlementsController, AccountController, DealsController],
  providers: [Entitlements, AccountViews, Deals],
  exports: [Entitlements, Deals],
})
export class EntitlementsModule {}
