import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module.js';
import { CheckoutModule } from '../checkout/checkout.module.js';
import { CreditsModule } from './credits.module.js';
import { DepositsController } from './deposits.controller.js';
import { Deposits } from './deposits.js';

@Module({
  imports: [CatalogModule, CheckoutModule, CreditsModule],
  controllers: [DepositsController],
  providers: [Deposits],
})
export class DepositsModule {}
