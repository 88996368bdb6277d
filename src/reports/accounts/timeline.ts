import { Injectable } from '@nestjs/common';
import { presentEntry } from '../../credits/credits.dto.js';
import { envelopeOf } from '../../events/envelope.js';
import { whereOf } from '../../events/event-filter.js';
import { EVENT_TYPES } from '../../events/event-types.js';
import type { LedgerEntry } from '../../generated/prisma/client.js';
import { Database } from '../../platform/database/database.js';
import { DEFAULT_PAGE_SIZE, type Page } from '../../platform/http/paging.js';
import { PricedReports } from './priced-reports.js';
import { cursorOf, type Bookmarks, type TimelineEntry, type TimelineQuery, type Topic } from './timeline.dto.js';

const EVENTS_OF: Record<Topic, string[]> = {
  usage: ['usage.*'],
  credits: ['credits.*'],
  plans: ['subscription.*', 'purchase.*'],
  payments: ['invoice.*', 'payment.*', 'checkout.*'],
};

/** A ledger entry or another event says the same. */
const REDUNDANT = [
  'credits.added',
  'credits.expired',
  'credits.auto_reloaded',
  'checkout.created',
  'checkout.completed',
  'invoice.paid',
  'entitlements.updated',
];
const SHOWN_EVENTS = EVENT_TYPES.filter((type) => !REDUNDANT.includes(type));

// The kinds are written out, since the planner can use the partial index only for a condition that it can read.
const KINDS_OF: Partial<Record<Topic, string>> = { usage: `kind = 'usage'`, credits: `kind <> 'usage'` };
const ledgerSql = (condition: string): string => `
  SELECT sequence FROM ledger_entries WHERE account_id = $1 AND ${condition} AND ($2::bigint IS NULL OR sequence < $2)
  ORDER BY sequence DESC LIMIT $3`;

const NOTHING = { transaction: null, report: null, event: null };

interface Candidate {
  entry: TimelineEntry;
  bookmark: Bookmarks;
}

/** An account's ledger, its reports that wait for an invoice, and its events, merged by time. */
@Injectable()
export class Timeline {
  constructor(
    private readonly database: Database,
    private readonly reports: PricedReports,
  ) {}

  async read(accountId: string, query: TimelineQuery): Promise<Page<TimelineEntry>> {
    const { topic, limit = DEFAULT_PAGE_SIZE, cursor = {} } = query;
    const take = limit + 1;
    // An event follows from what it shares its moment with, so on a tie it is the newer.
    const sources = await Promise.all([
      this.events(accountId, topic, cursor, take),
      this.ledger(accountId, topic, cursor, take),
      this.accruals(accountId, topic, cursor, take),
    ]);
    const shown = newestOf(sources, limit);
    const bookmarks = shown.reduce((all, { bookmark }) => ({ ...all, ...bookmark }), cursor);
    const hasMore = sources.flat().length > shown.length;
    return { data: shown.map(({ entry }) => entry), nextCursor: hasMore ? cursorOf(bookmarks) : null };
  }

  private async events(
    accountId: string,
    topic: Topic | undefined,
    before: Bookmarks,
    take: number,
  ): Promise<Candidate[]> {
    const ofTopic = whereOf({ events: topic ? EVENTS_OF[topic] : [], products: [] });
    const rows = await this.database.prisma.event.findMany({
      where: { AND: [ofTopic, { accountId, type: { in: SHOWN_EVENTS }, sequence: { lt: before.event } }] },
      orderBy: { sequence: 'desc' },
      take,
    });
    return rows.map((row) => {
      const event = envelopeOf(row);
      return {
        entry: { id: row.id, timestamp: event.timestamp, ...NOTHING, event },
        bookmark: { event: row.sequence },
      };
    });
  }

  private async ledger(
    accountId: string,
    topic: Topic | undefined,
    before: Bookmarks,
    take: number,
  ): Promise<Candidate[]> {
    const condition = topic ? KINDS_OF[topic] : 'true';
    if (!condition) return [];
    const { pool, prisma } = this.database;
    const found = await pool.query<{ sequence: string }>(ledgerSql(condition), [accountId, before.ledger, take]);
    const rows: LedgerEntry[] = await prisma.ledgerEntry.findMany({
      where: { accountId, sequence: { in: found.rows.map(({ sequence }) => BigInt(sequence)) } },
      orderBy: { sequence: 'desc' },
    });
    const reports = await this.reports.behind(
      accountId,
      rows.filter(({ kind }) => kind === 'usage'),
    );
    return rows.map((row) => {
      const transaction = presentEntry(row);
      const report = reports.find(({ id }) => id === row.id) ?? null;
      const entry = { id: row.id, timestamp: transaction.createdAt, ...NOTHING, transaction, report };
      return { entry, bookmark: { ledger: row.sequence } };
    });
  }

  private async accruals(
    accountId: string,
    topic: Topic | undefined,
    before: Bookmarks,
    take: number,
  ): Promise<Candidate[]> {
    if (topic && topic !== 'usage') return [];
    return (await this.reports.accruals(accountId, before.accrual, take)).map((report) => ({
      entry: { id: report.id, timestamp: report.timestamp, ...NOTHING, report },
      bookmark: { accrual: { at: new Date(report.timestamp), id: report.id } },
    }));
  }
}

/** It takes only from the head of each list, so a bookmark skips nothing even where replicas' clocks disagreed. */
function newestOf(sources: Candidate[][], count: number): Candidate[] {
  const lists = sources.map((list) => [...list]);
  const headMs = ([head]: Candidate[]): number => (head ? Date.parse(head.entry.timestamp) : -Infinity);
  return Array.from({ length: count }).flatMap(
    () => lists.reduce((newest, list) => (headMs(list) > headMs(newest) ? list : newest)).shift() ?? [],
  );
}
