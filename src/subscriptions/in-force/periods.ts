// Billing periods. All are monthly and in UTC.
import { utc } from '@date-fns/utc';
import { addMonths } from 'date-fns/addMonths';
import { differenceInCalendarMonths } from 'date-fns/differenceInCalendarMonths';
import { isoTime, SECOND_MS } from '../../platform/clock.js';

export interface Period {
  /** Included. */
  startMs: number;
  /** Excluded. */
  endMs: number;
}

const IN_UTC = { in: utc };
let lastMonth: Period = { startMs: 0, endMs: 0 };

export function calendarMonth(atMs: number): Period {
  // Nearly every call is about the present month. The start of 1970 is the start of a month, and so an anchor.
  if (atMs < lastMonth.startMs || atMs >= lastMonth.endMs) lastMonth = monthFromAnchor(0, atMs);
  return lastMonth;
}

/** Each start is counted from the anchor and not from the start before, so the 31st comes back after February. */
export function monthFromAnchor(anchorMs: number, atMs: number): Period {
  const startOf = (months: number): number => addMonths(anchorMs, months, IN_UTC).getTime();
  const months = differenceInCalendarMonths(atMs, anchorMs, IN_UTC);
  const turnMs = startOf(months);
  return turnMs <= atMs
    ? { startMs: turnMs, endMs: startOf(months + 1) }
    : { startMs: startOf(months - 1), endMs: turnMs };
}

/** As the API shows it: in whole seconds, and ending with its last one. */
export function presentPeriod({ startMs, endMs }: Period): { start: string; end: string } {
  const wholeSecond = (ms: number): number => ms - (ms % SECOND_MS);
  return { start: isoTime(wholeSecond(startMs)), end: isoTime(wholeSecond(endMs) - SECOND_MS) };
}
