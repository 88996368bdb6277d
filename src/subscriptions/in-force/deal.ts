// A custom deal: an account's own terms, laid over whichever plan it has. Everything here is pure.
import type { PlanValue, PlanVersion, ProductTerms } from '../../catalog/catalog.js';
import { toRate, type RateTerms } from '../../catalog/rate.js';
import { toMicros } from '../../platform/money/micros.js';

/** As it is stored. */
export interface DealTerms {
  /** Decimals. Null is no limit. */
  limits: Record<string, string | null>;
  /** False takes one of the plan's away. */
  features: Record<string, boolean>;
  values: Record<string, PlanValue>;
  rates: Record<string, RateTerms>;
}

export interface Deal {
  product: string;
  terms: DealTerms;
  /** Included. */
  startsMs: number;
  /** Excluded. */
  endsMs: number | null;
}

export function dealAt(deals: readonly Deal[], product: string, atMs: number): Deal | undefined {
  return deals.find((deal) => deal.product === product && deal.startsMs <= atMs && atMs < (deal.endsMs ?? Infinity));
}

export function withDeal<Held extends { plan: PlanVersion; terms: ProductTerms }>(held: Held, deal: DealTerms): Held {
  const { plan, terms } = held;
  const limits = Object.entries(deal.limits).map(
    ([meter, limit]) => [meter, limit === null ? null : toMicros(limit)] as const,
  );
  const named = new Set(Object.keys(deal.features).map((name) => name.toLowerCase()));
  const added = Object.keys(deal.features).filter((name) => deal.features[name]);
  const pay = plan.overage?.pay ?? 'credits';
  // A total that can fall would pay credits out, so such a rate rests while the plan pays from credits.
  const rates = Object.entries(deal.rates).flatMap(([meter, rate]) =>
    rate.model === 'volume' && pay === 'credits' ? [] : [[meter, toRate(rate)] as const],
  );
  return {
    ...held,
    plan: { ...plan, overage: { pay, rates: new Map([...(plan.overage?.rates ?? []), ...rates]) } },
    terms: {
      limits: new Map([...terms.limits, ...limits]),
      features: [...terms.features.filter((name) => !named.has(name.toLowerCase())), ...added].sort(),
      values: { ...terms.values, ...deal.values },
    },
  };
}
