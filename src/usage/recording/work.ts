import { OLDEST_REPORT_MS } from '../metering/account-meter.js';
import type { Report } from '../metering/report.js';
import type { StateRequest } from './state-query.js';
import type { Wanted } from './usage.store.js';

/** One caller's reports for one account. They are metered in order, and committed together. */
export interface Work {
  accountId: string;
  reports: Report[];
}

/** What must be loaded to decide a batch. */
export function wantedFor(works: Work[], nowMs: number): Wanted {
  const states = new Map<string, StateRequest>();
  const wanted: Wanted = { states: [], keyed: [], holdIds: [] };
  for (const { accountId, reports } of works) {
    const request = states.get(accountId) ?? { accountId, product: reports[0]?.product ?? null, sinceMs: nowMs };
    states.set(accountId, request);
    if (reports.length === 0) request.product = null;
    for (const report of reports) {
      const { product, atMs = nowMs, hold } = report;
      if (product !== request.product) request.product = null;
      // A report that is too old will be refused, but a hold may be settled at any age.
      request.sinceMs = Math.min(request.sinceMs, hold ? atMs : Math.max(atMs, nowMs - OLDEST_REPORT_MS));
      if (report.idempotencyKey !== undefined) wanted.keyed.push({ accountId, report });
      if (hold) wanted.holdIds.push(hold.id);
    }
  }
  return { ...wanted, states: [...states.values()] };
}
