// Where an account stands in one product, as the API shows it. Everything here is pure.
import type { Catalog, Product } from '../catalog/catalog.js';
import { storedMeter } from '../catalog/lookups.js';
import { nextUnitPrice } from '../catalog/rate.js';
import { presentReload } from '../credits/credits.dto.js';
import { isoTimeOrNull } from '../platform/clock.js';
import { fromMicros, larger } from '../platform/money/micros.js';
import { calendarMonth, presentPeriod } from '../subscriptions/in-force/periods.js';
import type { PlanInForce } from '../subscriptions/in-force/plan-in-force.js';
import { readingOf, type AccountState, type Reading } from '../usage/metering/account-state.js';
import { spendRoom } from '../usage/metering/spend-room.js';
import { presentLimit, presentRemaining } from '../usage/usage.dto.js';
import type { Entitlement, Limits } from './entitlements.dto.js';

export interface Standing {
  state: AccountState;
  product: Product;
  inForce: PlanInForce | null;
  catalog: Catalog;
  nowMs: number;
}

export type Verdict = Pick<Entitlement, 'reason' | 'requiredPlan' | 'requiredAmount'>;

export function presentEntitlement(standing: Standing, { reason, requiredPlan, requiredAmount }: Verdict): Entitlement {
  const { state, inForce, catalog, nowMs } = standing;
  const span = inForce?.span;
  const isAtCap = spendRoom(state, calendarMonth(nowMs).startMs, nowMs, catalog) === 0n;
  const answer: Entitlement = {
    hasAccess: inForce !== null,
    plan: inForce?.plan.key ?? null,
    rank: inForce && Math.min(inForce.plan.rank, Number.MAX_SAFE_INTEGER),
    status: inForce?.status ?? null,
    allowed: reason === null,
    reason,
    requiredPlan,
    requiredAmount,
    accessUntil: isoTimeOrNull(span?.endsMs),
    trialEnd: span?.status === 'trialing' ? isoTimeOrNull(span.firstPeriod?.endMs) : null,
    limits: {},
    usage: {},
    remaining: {},
    credits: { balance: fromMicros(state.balanceMicros), currency: catalog.currency },
    overageAllowed: false,
    overageRates: {},
    features: inForce?.terms.features ?? [],
    values: inForce?.terms.values ?? {},
  };
  for (const [key, limit] of inForce?.terms.limits ?? []) {
    const reading = read(standing, key);
    answer.limits[key] = presentLimit(limit);
    answer.usage[key] = fromMicros(reading.usage);
    answer.remaining[key] = presentRemaining(remainingOf(reading, limit));
    const rate = inForce?.plan.overage?.rates.get(key);
    if (!rate || limit === null) continue;
    answer.overageAllowed = !isAtCap;
    answer.overageRates[key] = nextUnitPrice(rate, larger(reading.counter.used, reading.usage) - limit);
  }
  return answer;
}

export function presentLimits(standing: Standing): Limits {
  const { state, product, inForce, nowMs } = standing;
  const limits: Limits['limits'] = {};
  const overage: Record<string, number> = {};
  let chargedMicros = 0n;
  let accruedMicros = 0n;
  if (!inForce) {
    for (const key of product.meters.keys()) {
      limits[key] = { included: 0, used: 0, remaining: 0 };
      overage[key] = 0;
    }
  }
  for (const [key, limit] of inForce?.terms.limits ?? []) {
    const reading = read(standing, key);
    const remaining = presentRemaining(remainingOf(reading, limit));
    limits[key] = { included: presentLimit(limit), used: fromMicros(reading.usage), remaining };
    overage[key] = fromMicros(reading.counter.overage);
    chargedMicros += reading.counter.chargedMicros;
    accruedMicros += reading.counter.accruedMicros;
  }
  return {
    plan: inForce?.plan.key ?? null,
    billingPeriod: presentPeriod(inForce?.period ?? calendarMonth(nowMs)),
    limits,
    overageThisPeriod: { ...overage, creditsUsed: fromMicros(chargedMicros) },
    accruedThisPeriod: fromMicros(accruedMicros),
    credits: { balance: fromMicros(state.balanceMicros), autoReload: presentReload(state.autoReload) },
  };
}

function read({ state, product, inForce, catalog, nowMs }: Standing, key: string): Reading {
  const meter = storedMeter(catalog, key);
  return readingOf(state, product.key, meter, inForce, nowMs);
}

function remainingOf({ usage, counter }: Reading, limit: bigint | null): bigint | null {
  return limit === null ? null : larger(0n, limit - usage - counter.held);
}
