import { toMicros } from '../platform/money/micros.js';
import type { Overage, PlanVersion, ProductTerms } from './catalog.js';
import type { Decimal } from './catalog-fields.js';
import { UNLIMITED, type CatalogContent, type PlanEntry } from './catalog-schema.js';
import { toRate, type RateTerms } from './rate.js';

/** What a plan version stores: all that a subscriber keeps, with the rates themselves in place of their table's name. */
export interface PlanTerms extends Pick<PlanEntry, 'rank' | 'price' | 'trialDays' | 'trialNeedsCard' | 'members'> {
  name: string;
  endsTo: string | null;
  overage: { pay: Overage['pay']; rates: Record<string, RateTerms> } | null;
  products: PlanEntry['products'];
}

export function termsOf(content: CatalogContent, key: string, plan: PlanEntry): PlanTerms {
  const { name = key, rank, price, trialDays, trialNeedsCard, members, endsTo = null, overage } = plan;
  return {
    name,
    rank,
    price,
    trialDays,
    trialNeedsCard,
    members,
    endsTo,
    overage: overage ? { pay: overage.pay, rates: content.rates[overage.rates] ?? {} } : null,
    // The order in which features are listed is no reason for a new version.
    products: Object.fromEntries(
      mapOf(plan.products, (terms) => ({ ...terms, features: [...new Set(terms.features)].sort() })),
    ),
  };
}

export interface StoredVersion {
  id: number;
  plan: string;
  version: number;
  terms: PlanTerms;
}

export function toPlanVersion({ id, plan, version, terms }: StoredVersion): PlanVersion {
  const { name, rank, trialDays, trialNeedsCard, endsTo, overage } = terms;
  return {
    id,
    key: plan,
    version,
    name,
    rank,
    trialDays,
    trialNeedsCard,
    endsTo,
    priceMicros: Object.fromEntries(mapOf(terms.price as Record<string, Decimal>, toMicros)),
    members: terms.members === UNLIMITED ? null : terms.members,
    overage: overage && { pay: overage.pay, rates: mapOf(overage.rates, toRate) },
    products: mapOf(terms.products, ({ limits, features, values }): ProductTerms => ({
      limits: mapOf(limits, (limit) => (limit === UNLIMITED ? null : toMicros(limit))),
      features,
      values,
    })),
  };
}

export function mapOf<From, To>(
  entries: Record<string, From>,
  convert: (entry: From, key: string) => To,
): Map<string, To> {
  return new Map(Object.entries(entries).map(([key, entry]) => [key, convert(entry, key)]));
}
