import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { toMinorUnits } from '../../platform/money/currency.js';
import { PriceProvider, type PriceTerms, type ProductTerms } from '../price-provider.js';
import { StripeClient, StripeRefusal } from './stripe-client.js';

/** Stripe itself refuses a second product with one id and a second price with one lookup key. */
@Injectable()
export class StripePrices extends PriceProvider {
  /** Stripe deletes no product that has a price. */
  private readonly knownProducts = new Set<string>();

  constructor(private readonly stripe: StripeClient) {
    super();
  }

  async ensurePrice(terms: PriceTerms): Promise<string> {
    const found = await this.findPrice(terms.lookupKey);
    if (found) return found;
    await this.ensureProduct(terms.product);
    const { lookupKey, product, currency, interval, version } = terms;
    const params = {
      product: product.id,
      lookup_key: lookupKey,
      nickname: `${product.name}, version ${version}`,
      currency,
      unit_amount: toMinorUnits(terms.amountMicros, currency),
      recurring: interval ? { interval } : undefined,
      metadata: { plan: product.plan, version },
    };
    const options = { idempotencyKey: randomUUID() };
    try {
      return (await this.stripe.call((api) => api.prices.create(params, options))).id;
    } catch (error) {
      const madeMeanwhile = error instanceof StripeRefusal && (await this.findPrice(lookupKey));
      if (!madeMeanwhile) throw error;
      return madeMeanwhile;
    }
  }

  async putProduct(terms: ProductTerms, active: boolean): Promise<void> {
    if ((await this.ensureProduct(terms)) && active) return;
    await this.stripe.call((api) => api.products.update(terms.id, { name: terms.name, active }));
  }

  async findPromotionCode(code: string): Promise<string | null> {
    return (
      (await this.stripe.call((api) => api.promotionCodes.list({ code, active: true, limit: 1 }))).data[0]?.id ?? null
    );
  }

  private async findPrice(lookupKey: string): Promise<string | undefined> {
    return (await this.stripe.call((api) => api.prices.list({ lookup_keys: [lookupKey] }))).data[0]?.id;
  }

  /** Says whether this call made it. */
  private async ensureProduct({ id, name, plan }: ProductTerms): Promise<boolean> {
    if (this.knownProducts.has(id)) return false;
    let isNew = true;
    try {
      await this.stripe.call((api) => api.products.create({ id, name, metadata: { plan } }));
    } catch (error) {
      if (!(error instanceof StripeRefusal) || error.code !== 'resource_already_exists') throw error;
      isNew = false;
    }
    this.knownProducts.add(id);
    return isNew;
  }
}
