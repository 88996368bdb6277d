import type { Catalogs } from '../catalog/catalogs.js';
import type { EventData, NewEvent } from '../events/event-types.js';
import type { PlanSpan } from '../generated/prisma/client.js';
import { isoTimeOrNull } from '../platform/clock.js';
import { planInForce, type PlanInForce } from './in-force/plan-in-force.js';
import { holderOf } from './in-force/stored-spans.js';

interface SpansAt {
  /** All of the account's. */
  spans: PlanSpan[];
  atMs: number;
}

/** An `entitlements.updated` that names the products whose plan differs, if there are any. */
export function entitlementChanges(before: SpansAt, after: SpansAt, catalogs: Catalogs): NewEvent[] {
  const planIn = (product: string, { spans, atMs }: SpansAt): PlanInForce | null =>
    planInForce(holderOf(spans, catalogs), product, atMs, catalogs);
  const products: EventData<'entitlements.updated'>['products'] = {};
  for (const product of catalogs.current.products.keys()) {
    const [was, is] = [planIn(product, before), planIn(product, after)];
    if (was?.plan.id === is?.plan.id) continue;
    products[product] = {
      plan: is?.plan.key ?? null,
      previousPlan: was?.plan.key ?? null,
      hasAccess: is !== null,
      accessUntil: isoTimeOrNull(is?.span?.endsMs),
    };
  }
  const changed = Object.keys(products);
  return changed.length === 0 ? [] : [{ type: 'entitlements.updated', data: { products }, products: changed }];
}
