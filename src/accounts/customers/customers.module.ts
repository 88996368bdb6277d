import { Module } from '@nestjs/common';
import { PaymentsModule } from '../../payments/payments.module.js';
import { AccountsModule } from '../accounts.module.js';
import { CustomerSync } from './customer-sync.js';
import { Customers } from './customers.js';

@Module({
  imports: [AccountsModule, PaymentsModule],
  providers: [Customers, CustomerSync],
  exports: [Customers, CustomerSync],
})
export class CustomersModule {}
