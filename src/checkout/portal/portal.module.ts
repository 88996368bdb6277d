import { Module } from '@nestjs/common';
import { CustomersModule } from '../../accounts/customers/customers.module.js';
import { PaymentsModule } from '../../payments/payments.module.js';
import { PortalController } from './portal.controller.js';
import { Portal } from './portal.js';

@Module({ imports: [CustomersModule, PaymentsModule], controllers: [PortalController], providers: [Portal] })
export class PortalModule {}
