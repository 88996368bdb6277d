import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { CustomersModule } from '../accounts/customers/customers.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { PricesModule } from '../catalog/prices/prices.module.js';
import { CheckoutModule } from '../checkout/checkout.module.js';
import { EventsModule } from '../events/events.module.js';
import { PaymentsModule } from '../payments/payments.module.js';
import { GivenPlans } from './given-plans.js';
import { MemberCaps } from './member-caps.js';
import { OperatorSubscriptionsController } from './operator-subscriptions.controller.js';
import { PlanChanges } from './changes/plan-changes.js';
import { PlanCheckouts } from './plan-checkouts.js';
import { SubscriptionBook } from './subscription-book.js';
import { SubscriptionEditor } from './changes/subscription-editor.js';
import { SubscriptionLifecycle } from './changes/subscription-lifecycle.js';
import { SubscriptionSync } from './sync/subscription-sync.js';
import { SubscriptionViews } from './subscription-views.js';
import { SubscriptionsController } from './subscriptions.controller.js';

@Module({
  imports: [AccountsModule, CatalogModule, CheckoutModule, CustomersModule, EventsModule, PaymentsModule, PricesModule],
  controllers: [SubscriptionsController, OperatorSubscriptionsController],
  providers: [
    ...[SubscriptionBook, SubscriptionSync, SubscriptionEditor, SubscriptionViews],
    ...[GivenPlans, MemberCaps, PlanCheckouts, PlanChanges, SubscriptionLifecycle],
  ],
  exports: [MemberCaps, SubscriptionBook, SubscriptionEditor, SubscriptionViews],
})
export class SubscriptionsModule {}
