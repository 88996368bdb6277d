import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { EventsModule } from '../events/events.module.js';
import { GivenPlansController } from './given-plans.controller.js';
import { GivenPlans } from './given-plans.js';
import { MemberCaps } from './member-caps.js';

@Module({
  imports: [AccountsModule, CatalogModule, EventsModule],
  controllers: [GivenPlansController],
  providers: [GivenPlans, MemberCaps],
  exports: [MemberCaps],
})
export class SubscriptionsModule {}
