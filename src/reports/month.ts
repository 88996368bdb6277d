import { invalid } from '../platform/errors.js';
import { calendarMonth } from '../subscriptions/in-force/periods.js';

export interface Month {
  /** As 2031-01. */
  name: string;
  /** Included. */
  start: Date;
  /** Excluded. */
  end: Date;
  /** Its end, or the first moment after now while it runs. */
  until: Date;
}

/** The present month, unless one is named. */
export function monthOf(name: string | undefined, nowMs: number): Month {
  const { startMs, endMs } = calendarMonth(name === undefined ? nowMs : Date.parse(`${name}-01T00:00:00Z`));
  if (startMs > nowMs) throw invalid('month', 'has not begun');
  const start = new Date(startMs);
  const until = new Date(Math.min(endMs, nowMs + 1));
  return { name: start.toISOString().slice(0, 7), start, end: new Date(endMs), until };
}

/** Oldest first, up to the present one. */
export function lastMonths(count: number, nowMs: number): Month[] {
  const now = new Date(nowMs);
  return Array.from({ length: count }, (_, index) => {
    const start = new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - (count - 1 - index)));
    return monthOf(start.toISOString().slice(0, 7), nowMs);
  });
}
