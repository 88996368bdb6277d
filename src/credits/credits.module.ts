import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { EventsModule } from '../events/events.module.js';
import { CreditsController } from './credits.controller.js';
import { Credits } from './credits.js';
import { SignupGrants } from './signup-grants.js';
import { SpendCapController } from './spend-cap.controller.js';
import { Wallets } from './wallets.js';

@Module({
  imports: [AccountsModule, CatalogModule, EventsModule],
  controllers: [CreditsController, SpendCapController],
  providers: [Credits, SignupGrants, Wallets],
  exports: [Credits, Wallets],
})
export class CreditsModule {}
