import { Injectable } from '@nestjs/common';
import type { Catalog, Meter, Product } from '../../catalog/catalog.js';
import { Catalogs } from '../../catalog/catalogs.js';
import { meterOf } from '../../catalog/lookups.js';
import { Clock, isoTime } from '../../platform/clock.js';
import { invalid } from '../../platform/errors.js';
import { speaksFor, type RouteCall } from '../../platform/http/call.js';
import { DEFAULT_PAGE_SIZE, timeCursorOf, type Page } from '../../platform/http/paging.js';
import { fromMicros } from '../../platform/money/micros.js';
import { productFor } from '../read-report.js';
import { bucketStarts, rangeOf } from './buckets.js';
import type { HistoryAnswer, HistoryQuery, UsageEventAnswer, UsageEventsQuery } from './history.dto.js';
import { HistoryStore, type EventRow, type Selection } from './history.store.js';
import { costsOf, meterHistory } from './meter-history.js';

@Injectable()
export class UsageHistory {
  constructor(
    private readonly store: HistoryStore,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  async totals(call: RouteCall<HistoryQuery>): Promise<HistoryAnswer> {
    const { groupBy = 'day', byMember } = call.input;
    const { selection, meters } = this.select(call);
    const nowMs = this.clock.nowMs();
    const range = rangeOf(groupBy, call.input, nowMs);
    const hasGauge = meters.some(({ kind }) => kind === 'gauge');
    const levels = hasGauge ? await this.store.levelsAt(selection, range.startMs) : [];
    const buckets = await this.store.buckets(selection, range, groupBy);
    const members = byMember ? await this.store.members(selection, range) : undefined;

    const starts = bucketStarts(groupBy, range);
    const histories = selection.products.flatMap((product) =>
      meters.flatMap((meter) => {
        const isOwn = (row: { product: string; meter: string }): boolean =>
          row.product === product && row.meter === meter.key;
        const openingLevel = BigInt(levels.find(isOwn)?.level ?? 0);
        const sums = { buckets: buckets.filter(isOwn), members: members?.filter(isOwn), openingLevel };
        return sums.buckets.length > 0 || openingLevel > 0n ? [meterHistory(product, meter, sums, starts, nowMs)] : [];
      }),
    );
    return {
      from: isoTime(range.startMs),
      to: isoTime(range.endMs),
      groupBy,
      currency: this.catalogs.current.currency,
      ...costsOf(buckets),
      meters: histories,
    };
  }

  async events(call: RouteCall<UsageEventsQuery>): Promise<Page<UsageEventAnswer>> {
    const { from, to, limit = DEFAULT_PAGE_SIZE } = call.input;
    const { selection } = this.select(call);
    if (from && to && from >= to) throw invalid('from', 'must be before to');
    const rows = await this.store.events(selection, call.input, limit + 1);
    const last = rows.length > limit ? rows[limit - 1] : undefined;
    return {
      data: rows.slice(0, limit).map((row) => presentReport(row, this.catalogs.current)),
      nextCursor: last ? timeCursorOf(last.occurredAt, last.id) : null,
    };
  }

  private select({ caller, subject, input }: RouteCall<Pick<HistoryQuery, 'product' | 'usageType'>>): {
    selection: Selection;
    meters: Meter[];
  } {
    const catalog = this.catalogs.current;
    const named = input.product === undefined ? undefined : productFor(caller, catalog, input.product);
    const products = named ? [named] : [...catalog.products.values()].filter(({ key }) => speaksFor(caller, key));
    const scope = named ?? together(products);
    const meters = input.usageType === undefined ? [...catalog.meters.values()] : [meterOf(scope, input.usageType)];
    const keys = (entries: { key: string }[]): string[] => entries.map(({ key }) => key);
    return { selection: { accountId: subject.accountId, products: keys(products), meters: keys(meters) }, meters };
  }
}

export function presentReport({ occurredAt, ...row }: EventRow, { meters }: Catalog): UsageEventAnswer {
  const units = (micros: string): number => fromMicros(BigInt(micros));
  return {
    ...row,
    usageType: meters.get(row.meter)?.usageType ?? row.meter,
    quantity: units(row.quantity),
    usageAfter: units(row.usageAfter),
    charged: units(row.charged),
    accrued: units(row.accrued),
    metadata: JSON.parse(row.metadata ?? 'null') as UsageEventAnswer['metadata'],
    timestamp: isoTime(occurredAt),
    recordedAt: isoTime(row.recordedAt),
  };
}

/** Lets a usage type be looked up in several products at once. */
function together(products: Product[]): Product {
  const meters = new Map(products.flatMap((product) => [...product.meters]));
  const key = products.map((product) => product.key).join(' or ');
  return { key, name: key, isRetired: false, defaultPlan: null, meters };
}
