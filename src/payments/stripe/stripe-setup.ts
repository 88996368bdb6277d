import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type Stripe from 'stripe';
import { SetupProvider, type Outcome, type RegisteredEndpoint } from '../setup-provider.js';
import { loadSdk, StripeClient } from './stripe-client.js';
import { USED_EVENT_TYPES } from './stripe-events.js';
import { ALL, PAGE } from './stripe-values.js';

type Configuration = Stripe.BillingPortal.Configuration;
type EventTypes = Stripe.WebhookEndpointCreateParams.EnabledEvent[];

const NAME = 'billing-hub';

/** Plans change and pause only through the hub, which knows the seats, the ranks and the versions. */
const FEATURES = {
  customer_update: { enabled: true, allowed_updates: ['address', 'email', 'name', 'phone', 'tax_id'] },
  invoice_history: { enabled: true },
  payment_method_update: { enabled: true },
  subscription_cancel: { enabled: true, mode: 'at_period_end', proration_behavior: 'none' },
  subscription_pause: { enabled: false },
  subscription_update: { enabled: false },
} satisfies Stripe.BillingPortal.ConfigurationCreateParams.Features;

@Injectable()
export class StripeSetup extends SetupProvider {
  constructor(private readonly stripe: StripeClient) {
    super();
  }

  async registerEndpoint(url: string): Promise<RegisteredEndpoint> {
    const { API_VERSION: version } = await loadSdk();
    const all = await this.stripe.call((api) => api.webhookEndpoints.list(PAGE).autoPagingToArray(ALL));
    const found = all.find((endpoint) => endpoint.url === url);
    if (!found) {
      const params = { url, api_version: version, enabled_events: USED_EVENT_TYPES as EventTypes, description: NAME };
      const options = { idempotencyKey: randomUUID() };
      const { secret } = await this.stripe.call((api) => api.webhookEndpoints.create(params, options));
      return { outcome: 'created', secret };
    }
    const { id, enabled_events: enabled, status, api_version: foundVersion } = found;
    const otherVersion = foundVersion === version ? undefined : (foundVersion ?? "the account's default");
    const missing = enabled.includes('*') ? [] : USED_EVENT_TYPES.filter((type) => !enabled.includes(type));
    if (missing.length === 0 && status === 'enabled') return { outcome: 'unchanged', otherVersion };
    await this.stripe.call((api) =>
      api.webhookEndpoints.update(id, { enabled_events: [...enabled, ...missing] as EventTypes, disabled: false }),
    );
    return { outcome: 'updated', otherVersion };
  }

  async configurePortal(): Promise<Outcome> {
    const found = await this.findConfiguration();
    if (found && includes(found.features, FEATURES)) return 'unchanged';
    if (found)
      await this.stripe.call((api) => api.billingPortal.configurations.update(found.id, { features: FEATURES }));
    else await this.createConfiguration();
    return found ? 'updated' : 'created';
  }

  async openPortal(customer: string, returnUrl: string): Promise<string> {
    const { id } = (await this.findConfiguration()) ?? (await this.createConfiguration());
    const params = { customer, configuration: id, return_url: returnUrl };
    return (await this.stripe.call((api) => api.billingPortal.sessions.create(params))).url;
  }

  /** The oldest, since two first visits at once may each have made one. */
  private async findConfiguration(): Promise<Configuration | undefined> {
    const all = await this.stripe.call((api) =>
      api.billingPortal.configurations.list({ ...PAGE, active: true }).autoPagingToArray(ALL),
    );
    return all.findLast(({ metadata }) => metadata?.managed_by === NAME);
  }

  private createConfiguration(): Promise<Configuration> {
    const params = { name: NAME, features: FEATURES, metadata: { managed_by: NAME } };
    const options = { idempotencyKey: randomUUID() };
    return this.stripe.call((api) => api.billingPortal.configurations.create(params, options));
  }
}

/** Whether `actual` has all that `wanted` has. The order in a list does not count. */
function includes(actual: unknown, wanted: unknown): boolean {
  if (Array.isArray(wanted)) return Array.isArray(actual) && wanted.every((item) => actual.includes(item));
  if (typeof wanted !== 'object' || wanted === null) return actual === wanted;
  return Object.entries(wanted).every(([name, part]) =>
    includes((actual as Record<string, unknown> | undefined)?.[name], part),
  );
}
