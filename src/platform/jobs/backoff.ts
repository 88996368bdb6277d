import { HOUR_MS, MINUTE_MS } from '../clock.js';

const LONGEST_WAIT_MS = 6 * HOUR_MS;

/** The wait before the next try of work that never gives up. */
export function backoffMs(earlierFailures: number): number {
  return Math.min(MINUTE_MS * 4 ** earlierFailures, LONGEST_WAIT_MS);
}
