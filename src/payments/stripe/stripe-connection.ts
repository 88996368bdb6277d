import { Global, Module } from '@nestjs/common';
import { Config } from '../../platform/config/config.js';

/** Which Stripe the hub talks to. The composition root supplies it, from the settings or from the sandbox. */
export abstract class StripeConnection {
  abstract readonly secretKey: string;
  /** Any of them may sign a webhook, so that a secret can be rolled without a gap. */
  abstract readonly webhookSecrets: readonly string[];
  /** Read at each call, because the sandbox's port may be settled late. `STRIPE_API_URL` overrides it. */
  abstract readonly apiUrl: string;
}

function fromSettings({ settings }: Config): StripeConnection {
  if (!settings.STRIPE_SECRET_KEY) throw new Error('A connection to Stripe needs STRIPE_SECRET_KEY');
  return {
    secretKey: settings.STRIPE_SECRET_KEY,
    webhookSecrets: settings.STRIPE_WEBHOOK_SECRET,
    apiUrl: 'https://api.stripe.com',
  };
}

/** Connects the hub to Stripe itself. */
@Global()
@Module({
  providers: [{ provide: StripeConnection, useFactory: fromSettings, inject: [Config] }],
  exports: [StripeConnection],
})
export class StripeConnectionModule {}
