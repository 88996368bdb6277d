import type { PlanVersion } from '../catalog/catalog.js';
import type { Catalogs } from '../catalog/catalogs.js';
import { Refusal } from '../platform/errors.js';
import { isLive, type Subscription } from './subscription.js';

/** An account has one live subscription for each product. A plan that is bought once may stand beside any other. */
export function overlapping(held: Subscription[], plan: PlanVersion, catalogs: Catalogs, now: Date): Subscription[] {
  return held.filter((subscription) => {
    if (!isLive(subscription) || (subscription.endsAt && subscription.endsAt <= now)) return false;
    const other = catalogs.version(subscription.planVersionId);
    const standsBeside = other.key !== plan.key && (other.priceMicros.once ?? plan.priceMicros.once) !== undefined;
    return !standsBeside && [...plan.products.keys()].some((product) => other.products.has(product));
  });
}

export function requireRoom(held: Subscription[], plan: PlanVersion, catalogs: Catalogs, now: Date): void {
  const [inTheWay] = overlapping(held, plan, catalogs, now);
  if (!inTheWay) return;
  const message = `The account has the plan "${catalogs.version(inTheWay.planVersionId).key}" already.`;
  throw new Refusal('already_subscribed', message, { subscriptionId: inTheWay.id });
}
