// The catalog as the rest of the hub reads it. Keys are in lower case, and quantities and money are millionths.
import type { Collection } from '../payments/payment-provider.js';
import type { MailKind } from './mail-kinds.js';
import type { Rate } from './rate.js';

export interface Meter {
  key: string;
  name: string;
  /** What reports call it. Its key works too. */
  usageType: string;
  kind: 'counter' | 'gauge';
  /** The most that one report may carry. */
  maxQuantity: bigint;
}

export interface Product {
  key: string;
  name: string;
  /** It has left the file, and is kept for the subscribers whose plan version covers it. */
  isRetired: boolean;
  defaultPlan: PlanVersion | null;
  /** The meters that any plan, also a retired one or an older version, has for this product, by key. */
  meters: ReadonlyMap<string, Meter>;
}

export type PlanValue = string | number | boolean;

/** What a plan gives in one product. */
export interface ProductTerms {
  /** By meter key. Null is no limit. */
  limits: ReadonlyMap<string, bigint | null>;
  /** In the file's letter case, as the names of values are. */
  features: readonly string[];
  values: Readonly<Record<string, PlanValue>>;
}

export interface Overage {
  pay: 'credits' | 'invoice';
  /** By meter key. A meter without a rate stops at its limit. */
  rates: ReadonlyMap<string, Rate>;
}

/** A plan's terms at one time. They never change. */
export interface PlanVersion {
  id: number;
  key: string;
  version: number;
  name: string;
  rank: number;
  /** All absent on a plan that is not for sale. */
  priceMicros: { month?: bigint; year?: bigint; once?: bigint };
  trialDays: number;
  trialNeedsCard: boolean;
  /** Null is no limit. */
  members: number | 'per_seat' | null;
  /** The key of the plan that follows when a subscription to this one ends. */
  endsTo: string | null;
  overage: Overage | null;
  products: ReadonlyMap<string, ProductTerms>;
}

/** How a pricing page shows a plan. Changing it makes no new version. */
interface Listing {
  description: string | null;
  highlights: readonly string[];
  featured: boolean;
}

/** How the hub presents itself to customers. */
export interface Brand {
  name: string;
  url: string | null;
  /** As #rrggbb. */
  color: string;
  supportEmail: string | null;
  signInUrl: string | null;
}

export interface Catalog {
  revision: number;
  appliedAt: Date;
  currency: string;
  graceDays: number;
  orgsPerUser: number;
  brand: Brand;
  checkout: Collection;
  /** A kind is sent unless it is false here. */
  mail: Readonly<Partial<Record<MailKind, boolean>>>;
  credits: {
    amountsMicros: readonly bigint[];
    lowBalanceMicros: bigint;
    signupGrant?: { amountMicros: bigint; expiresInDays?: number; priority?: number };
  };
  /** Those that have left the file come last, here and among the products. */
  meters: ReadonlyMap<string, Meter>;
  products: ReadonlyMap<string, Product>;
  /** The newest version of each plan in the file, lowest rank first. */
  plans: ReadonlyMap<string, PlanVersion>;
  /** The last version of each plan that has left the file. An older version's `endsTo` may name one. */
  retiredPlans: ReadonlyMap<string, PlanVersion>;
  /** By plan key. */
  listings: ReadonlyMap<string, Listing>;
}
