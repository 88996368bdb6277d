import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { AuthModule } from '../auth/auth.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { CreditsModule } from '../credits/credits.module.js';
import { EventsModule } from '../events/events.module.js';
import { StateReader } from './recording/state-reader.js';
import { GaugeCarryWorker } from './gauge-carry.worker.js';
import { HoldsController } from './holds/holds.controller.js';
import { Holds } from './holds/holds.js';
import { StoredBatches } from './batches/stored-batches.js';
import { UsageBatches } from './batches/usage-batches.js';
import { UsageRecorder } from './recording/usage-recorder.js';
import { UsageReports } from './usage-reports.js';
import { UsageController } from './usage.controller.js';
import { UsageStore } from './recording/usage.store.js';

@Module({
  imports: [AccountsModule, AuthModule, CatalogModule, CreditsModule, EventsModule],
  controllers: [UsageController, HoldsController],
  providers: [
    StateReader,
    GaugeCarryWorker,
    Holds,
    StoredBatches,
    UsageBatches,
    UsageRecorder,
    UsageReports,
    UsageStore,
  ],
  exports: [StateReader],
})
export class UsageModule {}
