import { Module } from '@nestjs/common';
import { AccountsModule } from '../../accounts/accounts.module.js';
import { CustomersModule } from '../../accounts/customers/customers.module.js';
import { CatalogModule } from '../../catalog/catalog.module.js';
import { PaymentsModule } from '../../payments/payments.module.js';
import { CreditsModule } from '../credits.module.js';
import { ReloadOutcomes } from './reload-outcomes.js';
import { ReloadPlanner } from './reload-planner.js';
import { ReloadSetup } from './reload-setup.js';
import { ReloadWorker } from './reload.worker.js';
import { ReloadsController } from './reloads.controller.js';
import { SavedCards } from './saved-cards.js';

@Module({
  imports: [AccountsModule, CatalogModule, CreditsModule, CustomersModule, PaymentsModule],
  controllers: [ReloadsController],
  providers: [ReloadSetup, ReloadPlanner, ReloadWorker, ReloadOutcomes, SavedCards],
})
export class ReloadsModule {}
