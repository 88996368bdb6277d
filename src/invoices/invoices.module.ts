import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { CustomersModule } from '../accounts/customers/customers.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { CreditsModule } from '../credits/credits.module.js';
import { EventsModule } from '../events/events.module.js';
import { PaymentsModule } from '../payments/payments.module.js';
import { SubscriptionsModule } from '../subscriptions/subscriptions.module.js';
import { BillingRecords } from './billing-records.js';
import { InvoiceSync } from './invoice-sync.js';
import { InvoicesController } from './invoices.controller.js';
import { OperatorRefunds } from './refunds/operator-refunds.js';
import { BillIssuer } from './overage/bill-issuer.js';
import { BillWorker } from './overage/bill.worker.js';
import { OverageDebts } from './overage/overage-debts.js';
import { PeriodCloseWorker } from './overage/period-close.worker.js';
import { RefundSync } from './refunds/refund-sync.js';
import { RefundsController } from './refunds/refunds.controller.js';
import { TakeBacks } from './refunds/take-backs.js';

@Module({
  imports: [
    ...[AccountsModule, CatalogModule, CreditsModule, CustomersModule],
    ...[EventsModule, PaymentsModule, SubscriptionsModule],
  ],
  controllers: [InvoicesController, RefundsController],
  providers: [
    BillingRecords,
    InvoiceSync,
    RefundSync,
    TakeBacks,
    OperatorRefunds,
    BillIssuer,
    BillWorker,
    OverageDebts,
    PeriodCloseWorker,
  ],
  exports: [BillingRecords, RefundSync],
})
export class InvoicesModule {}
