import type { Catalogs } from '../catalog/catalogs.js';
import type { EventData } from '../events/event-types.js';
import type { Checkout } from '../generated/prisma/client.js';
import type { CheckoutStatus } from '../payments/payment-provider.js';
import { HOUR_MS, MINUTE_MS } from '../platform/clock.js';
import { fromMicros } from '../platform/money/micros.js';

const SHORTEST_RECHECK_MS = 5 * MINUTE_MS;
const LONGEST_RECHECK_MS = 6 * HOUR_MS;

/** The statuses that the provider can still change. */
export const UNDECIDED: string[] = ['open', 'processing'] satisfies CheckoutStatus[];

/** Most checkouts are paid within minutes or never, so the wait grows with the checkout's age. */
export function nextRecheckAt(createdAt: Date, now: Date): Date {
  const ageMs = now.getTime() - createdAt.getTime();
  return new Date(now.getTime() + Math.min(Math.max(ageMs, SHORTEST_RECHECK_MS), LONGEST_RECHECK_MS));
}

/** What every `checkout.` event says. */
export function eventDataOf(checkout: Checkout, catalogs: Catalogs): EventData<'checkout.created'> {
  const { id, kind, planVersionId, amountMicros, currency } = checkout;
  const plan = planVersionId === null ? null : catalogs.version(planVersionId).key;
  return { checkoutId: id, kind, plan, amount: fromMicros(amountMicros), currency };
}
