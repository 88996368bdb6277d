import { median, type Measurement } from './load.js';
import { BATCHES, type Workload } from './workloads.js';

/** One measurement for each round. */
export interface Result {
  workload: Workload;
  hub: Measurement[];
  baseline: Measurement[];
}

function figures(rounds: Measurement[]): Record<string, string | number> {
  const rates = rounds.map(({ perSecond }) => Math.round(perSecond));
  return {
    'a second': median(rates),
    range: `${Math.min(...rates)}-${Math.max(...rates)}`,
    'p50 ms': median(rounds.map(({ p50Ms }) => p50Ms)),
    'p99 ms': median(rounds.map(({ p99Ms }) => p99Ms)),
  };
}

/** Within each round, so that a change in the machine's speed between rounds cancels out. */
function ratio(rounds: Measurement[], others: Measurement[]): number {
  return median(rounds.map(({ perSecond }, round) => perSecond / (others[round]?.perSecond ?? NaN)));
}

export function verdict(isMet: boolean): string {
  return isMet ? 'met' : 'MISSED';
}

/** Gives whether every target is met. */
export function printResults(results: Result[], health: Measurement[], batches: Measurement[]): boolean {
  const rates = { 'GET /health/live': figures(health) } as Record<string, object>;
  const ratios: Record<string, object> = {};
  let isAllMet = true;
  for (const { workload, hub, baseline } of results) {
    const { name, targets } = workload;
    rates[name] = figures(hub);
    rates[`${name}, baseline`] = figures(baseline);
    const against = (others: Measurement[], target: number): string => {
      const measured = ratio(hub, others);
      isAllMet &&= measured >= target;
      return `${measured.toFixed(2)} (target ${target}: ${verdict(measured >= target)})`;
    };
    ratios[name] = {
      'against the baseline': against(baseline, targets.baseline),
      'against /health/live': against(health, targets.health),
    };
  }
  rates[BATCHES.name] = figures(batches);
  console.table(rates);
  console.table(ratios);
  const gain = ratio(batches, results[0]?.hub ?? []);
  console.log(
    `${BATCHES.name}: ${gain.toFixed(2)} times single ones (target ${BATCHES.target}: ${verdict(gain >= BATCHES.target)}).`,
  );
  return isAllMet && gain >= BATCHES.target;
}
