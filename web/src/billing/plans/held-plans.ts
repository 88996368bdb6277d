import type { Subscription } from '#client/generated/api.js';
import { counted } from '../../shared/format.js';
import { useAnswer } from '../api.js';
import { useScope, type Catalog, type Plan } from '../scope.js';

export type Interval = 'month' | 'year';
export type Term = Interval | 'once';

const ENDED = ['canceled', 'incomplete_expired'];

export interface HeldPlans {
  /** Those that have not ended, newest first. */
  data: Subscription[] | undefined;
  error: unknown;
  refetch: () => unknown;
}

export function useHeldPlans(): HeldPlans {
  const { orgId, now, can } = useScope();
  const enabled = can('billing:read');
  const { data, error, refetch } = useAnswer('GET /api/billing/subscriptions', { orgId, limit: 1000 }, { enabled });
  const isLive = ({ status, cancelAt }: Subscription): boolean =>
    !ENDED.includes(status) && (cancelAt === null || Date.parse(cancelAt) > Date.parse(now));
  return { data: data?.data.filter(isLive), error, refetch };
}

export function isUnpaid({ status }: Subscription): boolean {
  return ['past_due', 'unpaid', 'incomplete'].includes(status);
}

export function isChangeable({ source, status, cancelAt, interval }: Subscription): boolean {
  return source === 'stripe' && ['active', 'trialing'].includes(status) && cancelAt === null && interval !== null;
}

/** The wanted term, or else the one in which the plan is sold. Nothing for a plan without a price. */
export function termOf(plan: Plan, wanted: Interval): Term | undefined {
  return ([wanted, 'month', 'year', 'once'] as const).find((term) => plan.price[term] !== undefined);
}

/** "$58 a month for 2 seats". */
export function priceText(
  catalog: Catalog,
  plan: Plan | undefined,
  term: Term | null,
  seats: number,
): string | undefined {
  const each = term && plan?.price[term];
  if (each == null) return undefined;
  const price = `${catalog.price(each * seats)} ${term === 'once' ? 'once' : `a ${term}`}`;
  return plan?.members === 'per_seat' ? `${price} for ${counted(seats, 'seat')}` : price;
}
