// The catalog and the account that every view is about.
import { createContext, use } from 'react';
import type { Account, Plans, Subscription } from '#client/generated/api.js';
import { formatMoney, formatPrice, labelOf } from '../shared/format.js';

export type Plan = Plans['data'][number];

export interface Catalog extends Plans {
  money: (amount: number) => string;
  price: (amount: number) => string;
  productName: (key: string) => string;
  meterName: (key: string) => string;
}

export function catalogOf(plans: Plans): Catalog {
  return {
    ...plans,
    money: (amount) => formatMoney(amount, plans.currency),
    price: (amount) => formatPrice(amount, plans.currency),
    productName: (key) => plans.products[key]?.name ?? labelOf(key),
    meterName: (key) => plans.meters[key]?.name ?? labelOf(key),
  };
}

export interface Scope extends Account {
  /** Every call names it, so that a change of the default account elsewhere cannot redirect a payment. */
  orgId: string;
  can: (permission: string) => boolean;
  /** Whether the token or sign-in works for any of a plan's products. */
  reaches: (products: string[]) => boolean;
  planName: (key: string) => string;
  /** In the version that the subscription has. */
  planOf: (subscription: Subscription) => Plan | undefined;
}

export function scopeOf(account: Account, catalog: Plans): Scope {
  return {
    ...account,
    orgId: account.org?.id ?? 'personal',
    can: (wanted) =>
      account.permissions.some(
        (held) => held === wanted || (held.endsWith('*') && wanted.startsWith(held.slice(0, -1))),
      ),
    reaches: (products) => products.some((product) => account.products.includes(product)),
    planName: (key) => [...account.plans, ...catalog.data].find((plan) => plan.key === key)?.name ?? labelOf(key),
    planOf: ({ plan, planVersion }) =>
      [...account.plans, ...catalog.data].find(({ key, version }) => key === plan && version === planVersion),
  };
}

export const CatalogContext = createContext<Catalog | null>(null);
export const ScopeContext = createContext<Scope | null>(null);

export function useCatalog(): Catalog {
  return use(CatalogContext) as Catalog;
}

export function useScope(): Scope {
  return use(ScopeContext) as Scope;
}
