import { Module } from '@nestjs/common';
import { PaymentProvider } from './payment-provider.js';
import { StripeClient } from './stripe-client.js';
import { StripeProvider } from './stripe-provider.js';

/** Needs a global module that supplies `StripeConnection`. */
@Module({
  providers: [StripeClient, { provide: PaymentProvider, useClass: StripeProvider }],
  exports: [PaymentProvider],
})
export class PaymentsModule {}
