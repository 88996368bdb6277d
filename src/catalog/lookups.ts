// Finds what a request names, in any letter case, or throws the 400 that says what it could have named.
import { invalid, type InvalidRequest } from '../platform/errors.js';
import { quoted, suggestion } from '../platform/text.js';
import type { Catalog, Meter, PlanVersion, Product } from './catalog.js';

export function productOf(catalog: Catalog, key: string, field = 'product'): Product {
  const product = find(catalog.products, key);
  if (product) return product;
  const listed = [...catalog.products.values()].filter(({ isRetired }) => !isRetired).map((known) => known.key);
  throw unknown(field, key, 'a product', listed);
}

/** A plan in the file. A retired one can no longer be bought or given. */
export function planOf(catalog: Catalog, key: string, field = 'plan'): PlanVersion {
  const plan = find(catalog.plans, key);
  if (plan) return plan;
  throw unknown(field, key, find(catalog.retiredPlans, key) ? 'offered any more' : 'a plan', [...catalog.plans.keys()]);
}

const metersByName = new WeakMap<Product, Map<string, Meter>>();

/** By its usage type or its key. */
export function meterOf(product: Product, usageType: string, field = 'usageType'): Meter {
  let meters = metersByName.get(product);
  if (!meters) {
    meters = new Map([...product.meters.values()].map((meter) => [meter.usageType, meter]));
    for (const [key, meter] of product.meters) meters.set(key, meter);
    metersByName.set(product, meters);
  }
  const meter = find(meters, usageType);
  if (meter) return meter;
  const usageTypes = [...product.meters.values()].map((known) => known.usageType);
  throw unknown(field, usageType, `a usage type of ${product.key}`, usageTypes);
}

/** For a key that the hub has stored. The catalog keeps every meter that it has ever had. */
export function storedMeter(catalog: Catalog, key: string): Meter {
  const meter = catalog.meters.get(key);
  if (!meter) throw new Error(`The catalog has never had the meter ${key}`);
  return meter;
}

function find<Entry>(entries: ReadonlyMap<string, Entry>, name: string): Entry | undefined {
  return entries.get(name) ?? entries.get(name.trim().toLowerCase());
}

function unknown(field: string, name: string, what: string, known: string[]): InvalidRequest {
  return invalid(field, `${quoted(name)} is not ${what}; ${suggestion(name, known)}`);
}
