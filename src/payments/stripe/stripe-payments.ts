import { Injectable } from '@nestjs/common';
import { fromUnixTime } from 'date-fns/fromUnixTime';
import { getUnixTime } from 'date-fns/getUnixTime';
import {
  PaymentProvider,
  SpentKey,
  type CheckoutState,
  type NewCheckout,
  type NewCustomer,
  type OpenedCheckout,
  type ProviderEvent,
} from '../payment-provider.js';
import { sessionParams, stateOf } from './stripe-checkout.js';
import { EmailRefused, StripeClient } from './stripe-client.js';
import { StripeConnection } from './stripe-connection.js';
import { readStripeEvent } from './stripe-events.js';
import { PAGE } from './stripe-values.js';

@Injectable()
export class StripePayments extends PaymentProvider {
  constructor(
    private readonly stripe: StripeClient,
    private readonly connection: StripeConnection,
  ) {
    super();
  }

  async createCustomer({ accountId, intentId, email, name }: NewCustomer, idempotencyKey: string): Promise<string> {
    const params = {
      name: name ?? undefined,
      description: `billing-hub account ${accountId}`,
      metadata: { account_id: accountId, intent_id: intentId },
    };
    const create = async (contact: { email?: string }, key: string): Promise<string> =>
      (await this.stripe.call((api) => api.customers.create({ ...params, ...contact }, { idempotencyKey: key }))).id;
    try {
      return await create({ email: email ?? undefined }, idempotencyKey);
    } catch (error) {
      if (!(error instanceof EmailRefused)) throw error;
      // Checkout asks a customer who has no address for one.
      return create({}, `${idempotencyKey}:no-email`);
    }
  }

  async updateCustomer(customerId: string, { email, name }: Partial<NewCustomer>): Promise<void> {
    const update = (address: string | null | undefined): Promise<unknown> =>
      this.stripe.call((api) =>
        api.customers.update(customerId, { email: address === null ? '' : address, name: name ?? undefined }),
      );
    // The old address may be someone else's by now, so it goes even if Stripe refuses the new one.
    await update(email).catch((error: unknown) =>
      error instanceof EmailRefused ? update(null) : Promise.reject(error as Error),
    );
  }

  findCustomer(intentId: string, from: Date, to: Date): Promise<string | null> {
    // Stripe's search can lag behind a write, and its lists do not.
    const created = { gte: getUnixTime(from), lte: getUnixTime(to) };
    return this.stripe.call(async (api) => {
      for await (const customer of api.customers.list({ created, ...PAGE })) {
        if (customer.metadata.intent_id === intentId) return customer.id;
      }
      return null;
    });
  }

  async openCheckout(checkout: NewCheckout, idempotencyKey: string): Promise<OpenedCheckout> {
    const params = sessionParams(checkout);
    const { id, url, created } = await this.stripe.call((api) =>
      api.checkout.sessions.create(params, { idempotencyKey }),
    );
    if (!url) throw new SpentKey(new Error(`The session ${id} has no address`));
    return { sessionId: id, url, openedAt: fromUnixTime(created) };
  }

  listCheckouts(customerId: string, since: Date): Promise<CheckoutState[]> {
    return this.stripe.call(async (api) => {
      const states: CheckoutState[] = [];
      const sessions = api.checkout.sessions.list({
        customer: customerId,
        created: { gte: getUnixTime(since) },
        expand: ['data.payment_intent', 'data.subscription'],
        ...PAGE,
      });
      for await (const session of sessions) states.push(stateOf(session));
      return states;
    });
  }

  readEvent(body: Buffer, signature: string | undefined): Promise<ProviderEvent | null> {
    return readStripeEvent(body, signature, this.connection.webhookSecrets);
  }
}
