import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { AuthModule } from '../auth/auth.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { CreditsModule } from '../credits/credits.module.js';
import { EventsModule } from '../events/events.module.js';
import { AccountStates } from './account-states.js';
import { GaugeCarryWorker } from './gauge-carry.worker.js';
import { HoldsController } from './holds/holds.controller.js';
import { Holds } from './holds/holds.js';
import { StoredBatches } from './stored-batches.js';
import { UsageBatches } from './usage-batches.js';
import { UsageRecorder } from './usage-recorder.js';
import { UsageReports } from './usage-reports.js';
import { UsageController } from './usage.controller.js';
import { UsageStore } from './usage.store.js';

@Module({
  imports: [AccountsModule, AuthModule, CatalogModule, CreditsModule, EventsModule],
  controllers: [UsageController, HoldsController],
  providers: [
    AccountStates,
    GaugeCarryWorker,
    Holds,
    StoredBatches,
    UsageBatches,
    UsageRecorder,
    UsageReports,
    UsageStore,
  ],
  exports: [AccountStates],
})
export class UsageModule {}
