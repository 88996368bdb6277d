import { Module } from '@nestjs/common';
import { CatalogModule } from '../../catalog/catalog.module.js';
import { HistoryStore } from './history.store.js';
import { UsageHistoryController } from './usage-history.controller.js';
import { UsageHistory } from './usage-history.js';

@Module({ imports: [CatalogModule], controllers: [UsageHistoryController], providers: [HistoryStore, UsageHistory] })
export class UsageHistoryModule {}
