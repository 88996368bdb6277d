import { createContext, use } from 'react';
import type { CatalogOverview, OperatorSession } from '#client/generated/admin.js';
import { formatMoney, labelOf } from '../shared/format.js';

/** What every view needs: who is signed in, and the catalog's names and currency. */
export interface Scope {
  session: OperatorSession;
  catalog: CatalogOverview;
  /** Those that are not retired, as a select takes them. */
  productChoices: { value: string; label: string }[];
  money: (amount: number) => string;
  /** "+$5.00" or "-$5.00". */
  movement: (amount: number) => string;
  planName: (key: string) => string;
  productName: (key: string) => string;
  meterName: (key: string) => string;
}

export const ScopeContext = createContext<Scope | null>(null);

export function useScope(): Scope {
  return use(ScopeContext) as Scope;
}

export function scopeOf(session: OperatorSession, catalog: CatalogOverview): Scope {
  const { currency, plans, products } = catalog;
  const nameIn = (list: { key: string; name: string }[]) => (key: string) =>
    list.find((one) => one.key === key)?.name ?? labelOf(key);
  return {
    session,
    catalog,
    productChoices: products.filter(({ retired }) => !retired).map(({ key, name }) => ({ value: key, label: name })),
    money: (amount) => formatMoney(amount, currency),
    movement: (amount) => formatMoney(amount, currency, { signDisplay: 'exceptZero' }),
    planName: nameIn(plans),
    productName: nameIn(products),
    meterName: nameIn(products.flatMap(({ meters }) => meters)),
  };
}
