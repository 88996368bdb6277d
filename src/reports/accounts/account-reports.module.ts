import { Module } from '@nestjs/common';
import { CatalogModule } from '../../catalog/catalog.module.js';
import { CreditsModule } from '../../credits/credits.module.js';
import { EntitlementsModule } from '../../entitlements/entitlements.module.js';
import { InvoicesModule } from '../../invoices/invoices.module.js';
import { AccountRecords } from './account-records.js';
import { AccountSearch } from './account-search.js';
import { AccountsController } from './accounts.controller.js';
import { PricedReports } from './priced-reports.js';
import { Timeline } from './timeline.js';

@Module({
  imports: [CatalogModule, CreditsModule, EntitlementsModule, InvoicesModule],
  controllers: [AccountsController],
  providers: [AccountRecords, AccountSearch, PricedReports, Timeline],
})
export class AccountReportsModule {}
