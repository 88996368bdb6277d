// Stripe's calendar, in seconds and UTC. A period includes its start and not its end.
import { utc } from '@date-fns/utc';
import { addMonths } from 'date-fns';

export const HOUR_SECONDS = 60 * 60;
export const DAY_SECONDS = 24 * HOUR_SECONDS;
export const INTERVALS = ['day', 'week', 'month', 'year'] as const;

export interface Recurrence {
  interval: (typeof INTERVALS)[number];
  interval_count: number;
}

export interface Period {
  start: number;
  end: number;
}

const LONGEST_DAYS = { day: 1, week: 7, month: 31, year: 366 };

/** A month that lacks the day ends on its last day. */
export function after(start: number, { interval, interval_count }: Recurrence, times = 1): number {
  const count = interval_count * times;
  if (interval === 'day' || interval === 'week') return start + count * LONGEST_DAYS[interval] * DAY_SECONDS;
  return addMonths(start * 1000, interval === 'year' ? count * 12 : count, { in: utc }).getTime() / 1000;
}

/** Every period is counted from the anchor, so that the 31st comes back after February. */
export function periodAround(anchor: number, every: Recurrence, at: number): Period {
  let index = Math.floor((at - anchor) / (LONGEST_DAYS[every.interval] * every.interval_count * DAY_SECONDS));
  while (after(anchor, every, index) > at) index--;
  while (after(anchor, every, index + 1) <= at) index++;
  return { start: after(anchor, every, index), end: after(anchor, every, index + 1) };
}

export function isSameRecurrence(one: Recurrence, other: Recurrence): boolean {
  return one.interval === other.interval && one.interval_count === other.interval_count;
}
