import { Module } from '@nestjs/common';
import { PaymentsModule } from '../payments/payments.module.js';
import { PaymentComparison } from './payment-comparison.js';
import { Verifier } from './verifier.js';
import { VerifyController } from './verify.controller.js';

@Module({ imports: [PaymentsModule], controllers: [VerifyController], providers: [PaymentComparison, Verifier] })
export class ReportsModule {}
