import { toMicros } from '../platform/money/micros.js';
import type { Brand, Catalog, Meter, PlanVersion, Product } from './catalog.js';
import type { CatalogContent } from './catalog-schema.js';
import { mapOf } from './plan-terms.js';

const PLAIN_BRAND: Brand = { name: 'Billing', url: null, color: '#2a55d4', supportEmail: null, signInUrl: null };

/** What a row of `catalog_revisions` holds. */
export interface RevisionContent {
  file: CatalogContent;
  /** The version that each plan of the file stands for. */
  versionIds: Record<string, number>;
}

export interface StoredRevision {
  id: number;
  appliedAt: Date;
  content: RevisionContent;
}

/** Builds a revision on the one before it, which supplies what the file has dropped and subscribers may still have. */
export function toCatalog(
  { id, appliedAt, content: { file, versionIds } }: StoredRevision,
  before: Catalog | undefined,
  versionOf: (id: number) => PlanVersion,
): Catalog {
  const plans = new Map([...mapOf(versionIds, versionOf)].sort(([, a], [, b]) => a.rank - b.rank));
  const earlierPlans = [...(before?.retiredPlans ?? []), ...(before?.plans ?? [])];
  const meters = withRetired(metersOf(file), before?.meters);

  const product = (key: string, name: string, defaultPlan: string | undefined): Product => {
    const limited = [...plans.values()].flatMap((plan) => [...(plan.products.get(key)?.limits.keys() ?? [])]);
    const meterKeys = new Set([...limited, ...(before?.products.get(key)?.meters.keys() ?? [])]);
    return {
      key,
      name,
      isRetired: !Object.hasOwn(file.products, key),
      defaultPlan: plans.get(defaultPlan ?? '') ?? null,
      meters: new Map([...meters].filter(([meterKey]) => meterKeys.has(meterKey))),
    };
  };
  const { signupGrant } = file.credits;
  const earlierProducts = [...(before?.products.values() ?? [])];

  return {
    revision: id,
    appliedAt,
    currency: file.currency,
    graceDays: file.graceDays,
    orgsPerUser: file.orgsPerUser,
    checkout: { billingAddress: false, taxId: false, automaticTax: false, promotionCodes: false, ...file.checkout },
    brand: { ...PLAIN_BRAND, ...file.brand },
    mail: file.mail ?? {},
    credits: {
      amountsMicros: file.credits.amounts.map(toMicros),
      lowBalanceMicros: toMicros(file.credits.lowBalance),
      signupGrant: signupGrant && { ...signupGrant, amountMicros: toMicros(signupGrant.amount) },
    },
    meters,
    products: withRetired(
      mapOf(file.products, ({ name, defaultPlan }, key) => product(key, name ?? key, defaultPlan)),
      new Map(earlierProducts.map(({ key, name }) => [key, product(key, name, undefined)])),
    ),
    plans,
    retiredPlans: new Map(earlierPlans.filter(([key]) => !plans.has(key))),
    listings: mapOf(file.plans, ({ description = null, highlights, featured }) => ({
      description,
      highlights,
      featured,
    })),
  };
}

export function metersOf(file: CatalogContent): Map<string, Meter> {
  return mapOf(file.meters, ({ name, usageType, kind, maxQuantity }, key) => ({
    key,
    name: name ?? key,
    usageType: usageType ?? key,
    kind,
    maxQuantity: toMicros(maxQuantity),
  }));
}

function withRetired<Entry>(listed: Map<string, Entry>, earlier?: ReadonlyMap<string, Entry>): Map<string, Entry> {
  return new Map([...listed, ...[...(earlier ?? [])].filter(([key]) => !listed.has(key))]);
}
