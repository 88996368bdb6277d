import type { PlanVersion } from '../catalog/catalog.js';
import { requireProduct, speaksFor, type Caller } from '../platform/http/call.js';

/** A plan that covers several products may be bought and managed from any of them. */
export function requirePlan(caller: Caller, plan: PlanVersion | undefined): void {
  const products = [...(plan?.products.keys() ?? [])];
  const product = products.find((key) => speaksFor(caller, key)) ?? products[0];
  if (product !== undefined) requireProduct(caller, product);
}
