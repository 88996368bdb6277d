import type { CatalogOverview, Deals } from '#client/generated/admin.js';
import { formatNumber, formatPrice } from '../../shared/format.js';

export type Deal = Deals['data'][number];
export type Rate = Deal['rates'][string];
export type CatalogPlan = CatalogOverview['plans'][number];

/** "$0.02 per 1,000", or "$0.002 each up to 5,000, then $0.001 each (graduated)". */
export function describeRate({ model, per, tiers }: Rate, money: (amount: number) => string): string {
  const unit = per === 1 ? 'each' : `per ${formatNumber(per)}`;
  const steps = tiers.map(({ upTo, price }) => `${money(price)} ${unit}${upTo ? ` up to ${formatNumber(upTo)}` : ''}`);
  return steps.join(', then ') + (model === 'flat' ? '' : ` (${model})`);
}

export function describeLimit(limit: number): string {
  return limit < 0 ? 'unlimited' : formatNumber(limit);
}

export function describePrice(price: CatalogPlan['versions'][number]['price'], currency: string): string {
  const parts = Object.entries(price).map(
    ([term, amount]) => `${formatPrice(amount, currency)} ${term === 'once' ? 'once' : `a ${term}`}`,
  );
  return parts.join(' or ') || 'Not for sale';
}
