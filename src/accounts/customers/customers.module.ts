import { Module } from '@nestjs/common';
import { EventsModule } from '../../events/events.module.js';
import { PaymentsModule } from '../../payments/payments.module.js';
import { AccountsModule } from '../accounts.module.js';
import { CustomerDetails } from './customer-details.js';
import { CustomerSync } from './customer-sync.js';
import { Customers } from './customers.js';
import { ScheduledSyncs } from './scheduled-syncs.js';

@Module({
  imports: [AccountsModule, EventsModule, PaymentsModule],
  providers: [Customers, CustomerSync, CustomerDetails, ScheduledSyncs],
  exports: [Customers, CustomerSync, ScheduledSyncs],
})
export class CustomersModule {}
