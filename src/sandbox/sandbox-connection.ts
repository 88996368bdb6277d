import { randomBytes } from 'node:crypto';
import { StripeConnection } from '../payments/stripe/stripe-connection.js';
import type { Config } from '../platform/config/config.js';
import type { Database } from '../platform/database/database.js';
import { fixedValue } from '../platform/database/stored-values.js';
import type { Addresses } from '../platform/http/addresses.js';

/** Points the Stripe adapter at the hub's own `/v1`, with secrets that every process on this database shares. */
export class SandboxConnection extends StripeConnection {
  readonly webhookSecrets: readonly string[];

  private constructor(
    readonly secretKey: string,
    /** What the sandbox signs its webhooks with. */
    readonly signingSecret: string,
    otherWebhookSecrets: readonly string[],
    private readonly addresses: Addresses,
  ) {
    super();
    this.webhookSecrets = [signingSecret, ...otherWebhookSecrets];
  }

  static async load(database: Database, config: Config, addresses: Addresses): Promise<SandboxConnection> {
    const secret = (name: string, prefix: string): Promise<string> =>
      fixedValue(database, name, prefix + randomBytes(24).toString('hex'));
    return new SandboxConnection(
      await secret('sandbox_secret_key', 'sk_test_'),
      await secret('sandbox_webhook_secret', 'whsec_'),
      config.settings.STRIPE_WEBHOOK_SECRET,
      addresses,
    );
  }

  get apiUrl(): string {
    return this.addresses.ownUrl;
  }
}
