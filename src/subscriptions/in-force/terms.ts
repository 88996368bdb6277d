// Checks what a customer asks to buy or to change to. Everything here is pure.
import type { Catalog, PlanVersion } from '../../catalog/catalog.js';
import { planOf } from '../../catalog/lookups.js';
import type { Term } from '../../catalog/prices/plan-prices.js';
import { invalid } from '../../platform/errors.js';
import type { Interval } from '../subscription.js';

export interface Terms {
  plan: PlanVersion;
  term: Term;
  seats: number;
}

interface Wish {
  plan?: string;
  interval?: Interval;
  seats?: number;
}

export function termsToBuy(wish: Wish & { plan: string }, members: number, catalog: Catalog): Terms {
  const plan = planOf(catalog, wish.plan);
  const offered = termsOffered(plan);
  if (offered[0] === undefined) throw invalid('plan', `"${plan.key}" has no price, so it cannot be bought`);
  // Callers may always send the default interval.
  const term = offered[0] === 'once' && wish.interval !== 'year' ? 'once' : (wish.interval ?? offered[0]);
  return checked(
    { plan, term, seats: wish.seats ?? (plan.members === 'per_seat' ? Math.max(1, members) : 1) },
    members,
  );
}

/** A subscriber who keeps the plan keeps its version. */
export function termsToChangeTo(present: Terms, wish: Wish, members: number, catalog: Catalog): Terms {
  if ((wish.plan ?? wish.interval ?? wish.seats) === undefined)
    throw invalid('body', 'must have plan, interval or seats');
  const plan = wish.plan === undefined || wish.plan === present.plan.key ? present.plan : planOf(catalog, wish.plan);
  if (!termsOffered(plan).some((term) => term !== 'once')) {
    throw invalid('plan', `"${plan.key}" is not a subscription; to leave the present plan, cancel it`);
  }
  const seats = wish.seats ?? (plan.members === 'per_seat' ? Math.max(present.seats, members) : 1);
  return checked({ plan, term: wish.interval ?? present.term, seats }, members);
}

export function isSameTerms(a: Terms, b: Terms): boolean {
  return a.plan.id === b.plan.id && a.term === b.term && a.seats === b.seats;
}

/** A lower plan is never one, whatever else grows. */
export function isUpgrade(from: Terms, to: Terms): boolean {
  if ((from.term === 'year' && to.term === 'month') || to.plan.rank < from.plan.rank) return false;
  return to.plan.rank > from.plan.rank || to.seats > from.seats || (from.term === 'month' && to.term === 'year');
}

function termsOffered(plan: PlanVersion): Term[] {
  return (['month', 'year', 'once'] as const).filter((term) => plan.priceMicros[term] !== undefined);
}

function checked(terms: Terms, members: number): Terms {
  const { plan, term, seats } = terms;
  if (plan.priceMicros[term] === undefined) {
    throw invalid('interval', `cannot be ${term}: "${plan.key}" is sold by ${termsOffered(plan).join(' or ')}`);
  }
  if (plan.members !== 'per_seat' && seats !== 1)
    throw invalid('seats', `must be 1: "${plan.key}" is not sold by the seat`);
  if (plan.members === 'per_seat' && seats < members) throw invalid('seats', `must be at least the ${members} members`);
  return terms;
}
