// Which plan an account has in a product at a moment. Everything here is pure.
import type { Catalog, PlanVersion, ProductTerms } from '../../catalog/catalog.js';
import { dealAt, withDeal, type Deal } from './deal.js';
import { calendarMonth, monthFromAnchor, type Period } from './periods.js';

/** The scope of the counters that run by calendar month: those of default plans, and all gauges. */
export const MONTH_SCOPE = 'month';
const ADMIN_SCOPE = 'admin';

/** A stretch of time in which a subscription gives one plan version. */
export interface Span {
  subscriptionId: string;
  status: string;
  plan: PlanVersion;
  /** Included. */
  startsMs: number;
  /** Excluded. */
  endsMs: number | null;
  /** Null for calendar months. */
  anchorMs: number | null;
  /** A period that is not a month from the anchor, such as a trial. */
  firstPeriod: Period | null;
}

export interface PlanHolder {
  /** The account is an admin user's own. */
  isAdmin: boolean;
  /** All of them, also the past ones. */
  spans: readonly Span[];
  deals?: readonly Deal[];
}

export interface CatalogHistory {
  readonly current: Catalog;
  at(timeMs: number): Catalog;
}

export interface PlanInForce {
  plan: PlanVersion;
  terms: ProductTerms;
  status: string;
  /** Null when no subscription gives the plan. */
  span: Span | null;
  period: Period;
  /** Whose counters are used: a subscription's own, so that each starts afresh and leaves the default plan's alone. */
  scope: string;
}

export function planInForce(
  holder: PlanHolder,
  product: string,
  atMs: number,
  catalogs: CatalogHistory,
): PlanInForce | null {
  if (holder.isAdmin) return adminPlan(catalogs.current, product, atMs);
  const inForce = heldPlan(holder, product, atMs, catalogs);
  const deal = holder.deals && dealAt(holder.deals, product, atMs);
  return inForce && deal ? withDeal(inForce, deal.terms) : inForce;
}

function heldPlan(holder: PlanHolder, product: string, atMs: number, catalogs: CatalogHistory): PlanInForce | null {
  let best: Span | undefined;
  for (const span of holder.spans) {
    const isLive = span.startsMs <= atMs && (span.endsMs === null || atMs < span.endsMs);
    if (isLive && span.plan.products.has(product) && (!best || span.plan.rank > best.plan.rank)) best = span;
  }
  const terms = best?.plan.products.get(product);
  if (!best || !terms) return fallbackPlan(holder, product, atMs, catalogs);
  const { plan, status, subscriptionId: scope } = best;
  return { plan, terms, status, span: best, period: periodOf(best, atMs), scope };
}

export function periodOf({ anchorMs, firstPeriod }: Pick<Span, 'anchorMs' | 'firstPeriod'>, atMs: number): Period {
  if (firstPeriod && atMs < firstPeriod.endMs) return firstPeriod;
  return anchorMs === null ? calendarMonth(atMs) : monthFromAnchor(anchorMs, atMs);
}

/** The last span that covered the product and has ended. */
export function lapsedSpan({ spans }: PlanHolder, product: string, atMs: number): Span | undefined {
  let last: Span | undefined;
  for (const span of spans) {
    const hasEnded = span.endsMs !== null && span.endsMs <= atMs;
    if (hasEnded && span.plan.products.has(product) && (span.endsMs ?? 0) >= (last?.endsMs ?? 0)) last = span;
  }
  return last;
}

function fallbackPlan(holder: PlanHolder, product: string, atMs: number, catalogs: CatalogHistory): PlanInForce | null {
  const past = catalogs.at(atMs);
  const catalog = past.products.has(product) ? past : catalogs.current;
  const endsTo = lapsedSpan(holder, product, atMs)?.plan.endsTo;
  const successor = endsTo ? (catalog.plans.get(endsTo) ?? catalog.retiredPlans.get(endsTo)) : undefined;
  const plan = successor?.products.has(product) ? successor : catalog.products.get(product)?.defaultPlan;
  const terms = plan?.products.get(product);
  if (!plan || !terms) return null;
  return { plan, terms, status: 'free', span: null, period: calendarMonth(atMs), scope: MONTH_SCOPE };
}

/** The product's highest plan, with every feature, no limit and no charge. */
function adminPlan(catalog: Catalog, product: string, atMs: number): PlanInForce | null {
  const covering = [...catalog.plans.values()].filter((plan) => plan.products.has(product));
  const highest = covering.at(-1);
  if (!highest) return null;
  const allTerms = covering.flatMap((plan) => plan.products.get(product) ?? []);
  const terms = {
    limits: new Map([...(catalog.products.get(product)?.meters.keys() ?? [])].map((meter) => [meter, null])),
    features: [...new Set(allTerms.flatMap(({ features }) => features))].sort(),
    values: allTerms.at(-1)?.values ?? {},
  };
  const plan = { ...highest, rank: Infinity, overage: null };
  return { plan, terms, status: 'admin', span: null, period: calendarMonth(atMs), scope: ADMIN_SCOPE };
}
