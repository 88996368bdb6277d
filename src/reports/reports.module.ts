import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module.js';
import { PaymentsModule } from '../payments/payments.module.js';
import { PaymentComparison } from './verify/payment-comparison.js';
import { ReportsController } from './reports.controller.js';
import { Reports } from './reports.js';
import { Verifier } from './verify/verifier.js';
import { VerifyController } from './verify/verify.controller.js';

@Module({
  imports: [CatalogModule, PaymentsModule],
  controllers: [ReportsController, VerifyController],
  providers: [PaymentComparison, Reports, Verifier],
})
export class ReportsModule {}
