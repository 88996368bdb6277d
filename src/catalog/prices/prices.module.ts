import { Module } from '@nestjs/common';
import { PaymentsModule } from '../../payments/payments.module.js';
import { CatalogModule } from '../catalog.module.js';
import { PlanPrices } from './plan-prices.js';

@Module({ imports: [CatalogModule, PaymentsModule], providers: [PlanPrices], exports: [PlanPrices] })
export class PricesModule {}
