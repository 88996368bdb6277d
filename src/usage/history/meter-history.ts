// Turns one meter's sums into its history. It is pure.
import type { Meter } from '../../catalog/catalog.js';
import { isoTime } from '../../platform/clock.js';
import { fromMicros, larger } from '../../platform/money/micros.js';
import type { MeterHistory } from './history.dto.js';
import type { BucketRow, MemberRow, SumRow } from './history.store.js';

interface MeterSums {
  buckets: BucketRow[];
  members: MemberRow[] | undefined;
  /** A gauge's level at the start of the range. */
  openingLevel: bigint;
}

export function costsOf(rows: SumRow[]): { charged: number; accrued: number } {
  const total = (cost: 'charged' | 'accrued'): number =>
    fromMicros(rows.reduce((sum, row) => sum + BigInt(row[cost]), 0n));
  return { charged: total('charged'), accrued: total('accrued') };
}

function totalsOf(rows: SumRow[]): { reports: number; charged: number; accrued: number } {
  return { reports: rows.reduce((sum, { reports }) => sum + reports, 0), ...costsOf(rows) };
}

export function meterHistory(
  product: string,
  { key, usageType, kind }: Meter,
  sums: MeterSums,
  starts: number[],
  nowMs: number,
): MeterHistory {
  const isGauge = kind === 'gauge';
  const byStart = new Map(sums.buckets.map((row) => [row.start.getTime(), row]));
  let level = sums.openingLevel;
  let overall = 0n;
  const buckets = starts.map((startMs) => {
    const row = byStart.get(startMs);
    const delta = BigInt(row?.delta ?? 0);
    // A level stands until a report changes it, so a bucket's peak is at least the level that it began with.
    const quantity = isGauge ? larger(startMs <= nowMs ? level : 0n, BigInt(row?.peak ?? 0)) : delta;
    level += delta;
    overall = isGauge ? larger(overall, quantity) : overall + quantity;
    return { start: isoTime(startMs), quantity: fromMicros(quantity), ...totalsOf(row ? [row] : []) };
  });
  const members = sums.members?.map((row) => ({
    member: row.member,
    quantity: isGauge ? null : fromMicros(BigInt(row.delta)),
    ...totalsOf([row]),
  }));
  const totals = { quantity: fromMicros(overall), ...totalsOf(sums.buckets) };
  return { product, meter: key, usageType, kind, ...totals, buckets, members };
}
