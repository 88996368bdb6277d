import { Module } from '@nestjs/common';
import { ChargeProvider } from './charge-provider.js';
import { InvoiceProvider } from './invoice-provider.js';
import { ChangeFeed } from './change-feed.js';
import { PaymentProvider } from './payment-provider.js';
import { PriceProvider } from './price-provider.js';
import { SetupProvider } from './setup-provider.js';
import { StripeChangeFeed } from './stripe/stripe-change-feed.js';
import { StripeCharges } from './stripe/stripe-charges.js';
import { StripeClient } from './stripe/stripe-client.js';
import { StripeInvoices } from './stripe/stripe-invoices.js';
import { StripePrices } from './stripe/stripe-prices.js';
import { StripePayments } from './stripe/stripe-payments.js';
import { StripeSetup } from './stripe/stripe-setup.js';
import { StripeSubscriptions } from './stripe/stripe-subscriptions.js';
import { SubscriptionProvider } from './subscription-provider.js';

const adapters = [
  { provide: ChargeProvider, useClass: StripeCharges },
  { provide: InvoiceProvider, useClass: StripeInvoices },
  { provide: ChangeFeed, useClass: StripeChangeFeed },
  { provide: SetupProvider, useClass: StripeSetup },
  { provide: PaymentProvider, useClass: StripePayments },
  { provide: PriceProvider, useClass: StripePrices },
  { provide: SubscriptionProvider, useClass: StripeSubscriptions },
];

/** Needs a global module that supplies `StripeConnection`. */
@Module({ providers: [StripeClient, ...adapters], exports: adapters })
export class PaymentsModule {}
