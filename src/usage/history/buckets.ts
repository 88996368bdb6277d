// The stretches of time that usage is added up in. All are in UTC. It is pure.
import { DAY_MS, HOUR_MS } from '../../platform/clock.js';
import { invalid } from '../../platform/errors.js';
import { calendarMonth, type Period } from '../../subscriptions/in-force/periods.js';

export const BUCKET_SIZES = ['hour', 'day', 'month'] as const;
export type BucketSize = (typeof BUCKET_SIZES)[number];

export const LONGEST_RANGE_DAYS: Record<BucketSize, number> = { hour: 31, day: 366, month: 1096 };
const USUAL_RANGE_MS = 30 * DAY_MS;

export function bucketAt(size: BucketSize, atMs: number): Period {
  if (size === 'month') return calendarMonth(atMs);
  const lengthMs = size === 'hour' ? HOUR_MS : DAY_MS;
  const startMs = Math.floor(atMs / lengthMs) * lengthMs;
  return { startMs, endMs: startMs + lengthMs };
}

export function rangeOf(size: BucketSize, { from, to }: { from?: Date; to?: Date }, nowMs: number): Period {
  const endMs = to?.getTime() ?? bucketAt('day', nowMs).endMs;
  const startMs = from?.getTime() ?? bucketAt(size, endMs - USUAL_RANGE_MS).startMs;
  if (startMs >= endMs) throw invalid('from', to ? 'must be before to' : 'must not be after today');
  const longest = LONGEST_RANGE_DAYS[size];
  if (endMs - startMs > longest * DAY_MS) {
    throw invalid('from', `must be at most ${longest} days before to when groupBy is ${size}`);
  }
  return { startMs, endMs };
}

export function bucketStarts(size: BucketSize, { startMs, endMs }: Period): number[] {
  const starts = [];
  for (let atMs = bucketAt(size, startMs).startMs; atMs < endMs; atMs = bucketAt(size, atMs).endMs) starts.push(atMs);
  return starts;
}
