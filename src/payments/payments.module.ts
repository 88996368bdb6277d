import { Module } from '@nestjs/common';
import { ChargeProvider } from './charge-provider.js';
import { InvoiceProvider } from './invoice-provider.js';
import { ChangeFeed } from './change-feed.js';
import { PaymentProvider } from './payment-provider.js';
import { PriceProvider } from './price-provider.js';
import { SetupProvider } from './setup-provider.js';
import { StripeChangeFeed } from './stripe-change-feed.js';
import { StripeCharges } from './stripe-charges.js';
import { StripeClient } from './stripe-client.js';
import { StripeInvoices } from './stripe-invoices.js';
import { StripePrices } from './stripe-prices.js';
import { StripeProvider } from './stripe-provider.js';
import { StripeSetup } from './stripe-setup.js';
import { StripeSubscriptions } from './stripe-subscriptions.js';
import { SubscriptionProvider } from './subscription-provider.js';

const adapters = [
  { provide: ChargeProvider, useClass: StripeCharges },
  { provide: InvoiceProvider, useClass: StripeInvoices },
  { provide: ChangeFeed, useClass: StripeChangeFeed },
  { provide: SetupProvider, useClass: StripeSetup },
  { provide: PaymentProvider, useClass: StripeProvider },
  { provide: PriceProvider, useClass: StripePrices },
  { provide: SubscriptionProvider, useClass: StripeSubscriptions },
];

/** Needs a global module that supplies `StripeConnection`. */
@Module({ providers: [StripeClient, ...adapters], exports: adapters })
export class PaymentsModule {}
