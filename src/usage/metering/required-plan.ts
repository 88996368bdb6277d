import type { Catalog, PlanVersion, ProductTerms } from '../../catalog/catalog.js';
import { calendarMonth } from '../../subscriptions/in-force/periods.js';
import type { PlanInForce } from '../../subscriptions/in-force/plan-in-force.js';

/** The key of the lowest plan for sale, above the present one, under which `passes` holds. */
export function requiredPlan(
  catalog: Catalog,
  product: string,
  present: PlanInForce | null,
  atMs: number,
  passes: (supposed: PlanInForce) => boolean,
): string | undefined {
  for (const plan of catalog.plans.values()) {
    const terms = plan.products.get(product);
    const isHigher = !present || plan.rank > present.plan.rank;
    const isForSale = Object.keys(plan.priceMicros).length > 0;
    if (terms && isHigher && isForSale && passes(supposing(plan, terms, present, atMs))) return plan.key;
  }
  return undefined;
}

/** An upgrade keeps the period's usage, and a first subscription starts without any. */
function supposing(plan: PlanVersion, terms: ProductTerms, present: PlanInForce | null, atMs: number): PlanInForce {
  if (present?.span?.anchorMs != null) return { ...present, plan, terms };
  return { plan, terms, status: 'active', span: null, period: calendarMonth(atMs), scope: 'supposed' };
}
