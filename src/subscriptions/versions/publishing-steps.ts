// What Stripe lacks of a catalog. It is pure.
import type { PlanVersion } from '../../catalog/catalog.js';
import { priceTermsOf, type Term } from '../../catalog/prices/plan-prices.js';
import type { PlanPrice, PlanProduct } from '../../generated/prisma/client.js';

export type PublishingStep = { plan: PlanVersion } & (
  | { action: 'make' | 'rename' | 'restore' | 'archive'; isActive: boolean }
  | { action: 'price'; term: Term; lookupKey: string }
);

interface PlanStanding {
  /** Its newest version. */
  plan: PlanVersion;
  isOffered: boolean;
  /** It is offered, or someone is on it. */
  isActive: boolean;
  product: PlanProduct | undefined;
  /** Those of all its versions. */
  prices: PlanPrice[];
}

export function* stepsFor(
  { plan, isOffered, isActive, product, prices }: PlanStanding,
  currency: string,
): Generator<PublishingStep> {
  const terms = isOffered ? (Object.keys(plan.priceMicros) as Term[]) : [];
  if (!product) {
    // A checkout may have made a price, and with it the product, before the catalog was published.
    if (terms.length > 0 || prices.length > 0) yield { plan, isActive, action: isActive ? 'make' : 'archive' };
  } else if (product.isActive !== isActive) yield { plan, isActive, action: isActive ? 'restore' : 'archive' };
  else if (product.name !== plan.name) yield { plan, isActive, action: 'rename' };

  for (const term of terms) {
    if (prices.some((price) => price.planVersionId === plan.id && price.term === term)) continue;
    yield { plan, action: 'price', term, lookupKey: priceTermsOf(plan, term, currency).lookupKey };
  }
}
