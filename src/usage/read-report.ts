import type { Catalog, Meter, Product } from '../catalog/catalog.js';
import { meterOf, productOf } from '../catalog/lookups.js';
import { invalid } from '../platform/errors.js';
import { requireProduct, type Caller } from '../platform/http/call.js';
import { fromMicros } from '../platform/money/micros.js';
import type { Report } from './metering/report.js';
import type { UsageRequest } from './usage.dto.js';

export function productFor(caller: Caller, catalog: Catalog, key: string): Product {
  const product = productOf(catalog, key);
  requireProduct(caller, product.key);
  return product;
}

/** Checks a request against the catalog and the caller's rights. */
export function readReport(request: UsageRequest, caller: Caller, catalog: Catalog): Report {
  const product = productFor(caller, catalog, request.product);
  const meter = meterOf(product, request.usageType);
  const { quantity, idempotencyKey, metadata } = request;
  return {
    kind: kindOf(meter, quantity, request.set),
    product: product.key,
    meter,
    quantity,
    atMs: request.timestamp?.getTime(),
    allowDebt: request.allowDebt ?? caller.allowDebt,
    userId: null,
    idempotencyKey,
    metadata,
  };
}

/** Refuses a quantity that the meter does not take. */
export function kindOf({ key, kind, maxQuantity }: Meter, quantity: bigint, isSet = false): Report['kind'] {
  if (quantity > maxQuantity || quantity < -maxQuantity) {
    throw invalid('quantity', `must be at most ${fromMicros(maxQuantity)} for ${key}`);
  }
  if (kind === 'gauge' && !isSet) return 'change';
  if (kind === 'counter' && isSet) throw invalid('set', `is for gauges, and ${key} is a counter`);
  if (quantity < 0n) throw invalid('quantity', `must not be negative ${isSet ? 'with set' : `on the counter ${key}`}`);
  return isSet ? 'set' : 'count';
}
