import type { PlanVersion } from '../../catalog/catalog.js';
import type { NewEvent } from '../../events/event-types.js';
import { fromMicros } from '../../platform/money/micros.js';
import { presentPeriod, type Period } from '../../subscriptions/in-force/periods.js';
import type { Counter } from './account-state.js';

const PERCENTS = [80, 90, 100] as const;

type UsageAlert = Extract<NewEvent, { type: 'usage.threshold_reached' }>;

interface UsageLevel {
  usage: bigint;
  limit: bigint;
  plan: PlanVersion;
  period: Period;
}

/** An event for each threshold that is reached and that the counter has not announced yet, lowest first. */
export function usageAlerts(counter: Counter, { usage, limit, plan, period }: UsageLevel): UsageAlert[] {
  const { product, meter, alertedPercent } = counter;
  const reached = PERCENTS.filter((percent) => percent > alertedPercent && usage * 100n >= limit * BigInt(percent));
  return reached.map((percent) => {
    const { start: periodStart, end: periodEnd } = presentPeriod(period);
    return {
      type: 'usage.threshold_reached',
      products: [product],
      data: {
        product,
        meter,
        plan: plan.key,
        planVersion: plan.version,
        percent,
        used: fromMicros(usage),
        limit: fromMicros(limit),
        periodStart,
        periodEnd,
      },
    };
  });
}
