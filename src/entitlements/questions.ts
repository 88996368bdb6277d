// The optional questions of a check, and their answer. Everything here is pure.
import type { Catalog, Product } from '../catalog/catalog.js';
import { meterOf, planOf } from '../catalog/lookups.js';
import { fromMicros, MICROS_PER_UNIT, smaller } from '../platform/money/micros.js';
import { lapsedSpan, type CatalogHistory, type PlanInForce } from '../subscriptions/in-force/plan-in-force.js';
import { AccountMeter } from '../usage/metering/account-meter.js';
import { kindOf } from '../usage/read-report.js';
import type { Refused, Report } from '../usage/metering/report.js';
import { requiredPlan } from '../usage/metering/required-plan.js';
import type { EntitlementRequest, Reason } from './entitlements.dto.js';
import type { Standing, Verdict } from './standing.js';

export interface Questions {
  /** In lower case. */
  feature?: string;
  minRank?: number;
  report?: Report;
}

const REASONS: Partial<Record<Refused['refused'], Reason>> = {
  meter_not_in_plan: 'feature_not_in_plan',
  insufficient_credits: 'insufficient_credits',
  spend_cap_reached: 'spend_cap_reached',
};

export function readQuestions(request: EntitlementRequest, product: Product, catalog: Catalog): Questions {
  const { feature, minPlan, usageType } = request;
  const questions: Questions = { feature: feature?.toLowerCase() };
  // A product may go on asking for a plan that is no longer sold.
  if (minPlan) questions.minRank = (catalog.retiredPlans.get(minPlan) ?? planOf(catalog, minPlan, 'minPlan')).rank;
  if (usageType !== undefined) {
    const meter = meterOf(product, usageType);
    const quantity = request.quantity ?? smaller(MICROS_PER_UNIT, meter.maxQuantity);
    questions.report = { kind: kindOf(meter, quantity), product: product.key, meter, quantity, allowDebt: false };
  }
  return questions;
}

export function answerQuestions(standing: Standing, questions: Questions, catalogs: CatalogHistory): Verdict {
  const { state, product, inForce, catalog, nowMs } = standing;
  const { feature, minRank, report } = questions;
  // On a copy, because the meter first carries any gauge that is due, as it would for the report itself.
  const meter =
    report && new AccountMeter({ ...state, counters: [...state.counters], gauges: [...state.gauges] }, catalogs, nowMs);

  const reasonUnder = (candidate: PlanInForce): Reason | null => {
    // An admin also has the features that no plan lists, such as those of custom deals.
    const hasFeature = state.isAdmin || candidate.terms.features.some((held) => held.toLowerCase() === feature);
    if (feature !== undefined && !hasFeature) return 'feature_not_in_plan';
    if (minRank !== undefined && candidate.plan.rank < minRank) return 'plan_too_low';
    const preview = report && meter?.preview(report, candidate);
    return preview && 'refused' in preview ? (REASONS[preview.refused] ?? 'limit_exceeded') : null;
  };

  const withoutPlan = (): Reason => (lapsedSpan(state, product.key, nowMs) ? 'expired' : 'no_subscription');
  const reason = inForce ? reasonUnder(inForce) : withoutPlan();
  if (reason === null) return { reason };
  const lifts = (supposed: PlanInForce): boolean => reasonUnder(supposed) === null;
  const refusal = report && meter?.preview(report, inForce);
  const isAboutMoney = refusal && 'requiredMicros' in refusal && refusal.refused === reason;
  const requiredAmount = isAboutMoney ? fromMicros(refusal.requiredMicros) : undefined;
  return { reason, requiredPlan: requiredPlan(catalog, product.key, inForce, nowMs, lifts), requiredAmount };
}
