// The work that reads or touches all of the data. Each throws unless it has done the whole of it.
import { Readable } from 'node:stream';
import type { Verification } from '#hub/reports/verify/verifier';
import { call, sql } from '../seed.js';
import { ACCOUNTS_PER_SUBSCRIBER, CALENDAR } from './history.js';

export interface Site {
  hubUrl: string;
  adminKey: string;
  databaseUrl: string;
  accounts: number;
}

export type Chore = (site: Site) => Promise<void>;

const CHARGES_PER_MONTH = 8;
const LINE_FEED = 10;

function requireCount(what: string, found: number | undefined, expected: number): void {
  if (found !== expected) throw new Error(`Expected ${expected} ${what}, but there are ${found}`);
}

async function requireRows({ databaseUrl }: Site, rows: string, expected: number): Promise<void> {
  const [row] = await sql<{ count: number }>(databaseUrl, `SELECT count(*)::integer FROM ${rows}`);
  requireCount(rows, row?.count, expected);
}

export async function verify({ hubUrl, adminKey, accounts }: Site): Promise<void> {
  const verification = await call<Verification>(`${hubUrl}/api/admin/verify`, adminKey);
  if (!verification.ok) throw new Error(`verify found ${JSON.stringify(verification.problems.slice(0, 5))}`);
  requireCount('accounts', verification.accounts, accounts);
}

/** Gives the number of lines. */
async function download({ hubUrl, adminKey }: Site, report: string): Promise<number> {
  const url = `${hubUrl}/api/admin/reports/${report}?month=${CALENDAR.month}&format=csv`;
  const { ok, status, body } = await fetch(url, { headers: { 'x-api-key': adminKey } });
  if (!ok || !body) throw new Error(`${url} answered ${status}`);
  let lines = 0;
  for await (const bytes of Readable.fromWeb(body) as AsyncIterable<Buffer>) {
    for (let at = bytes.indexOf(LINE_FEED); at !== -1; at = bytes.indexOf(LINE_FEED, at + 1)) lines++;
  }
  return lines;
}

/** A move gives up waiting for the work after a minute, and can then be asked for again. */
export async function moveClock({ hubUrl, adminKey }: Pick<Site, 'hubUrl' | 'adminKey'>, to: string): Promise<void> {
  for (let path = 'clock', minutes = 0; ; path = 'settle') {
    try {
      return await call(`${hubUrl}/sandbox/${path}`, adminKey, path === 'clock' ? { to } : {});
    } catch (error) {
      if (!String(error).includes('still due') || ++minutes === 5) throw error;
    }
  }
}

export const READS: Record<string, Chore> = {
  verify,
  "Export of a month's ledger": async (site) =>
    requireCount('lines', await download(site, 'ledger'), 1 + site.accounts * CHARGES_PER_MONTH),
  'Export of credits and subscriptions': async (site) => {
    for (const report of ['credits', 'subscriptions']) await download(site, report);
  },
};

/** In the order of the calendar. */
export const CLOSES: Record<string, Chore> = {
  'Closing the periods with overage': async (site) => {
    await moveClock(site, CALENDAR.afterClose);
    await requireRows(site, 'overage_bills', Math.ceil(site.accounts / ACCOUNTS_PER_SUBSCRIBER));
  },
  'Carrying the gauges': async (site) => {
    await moveClock(site, CALENDAR.afterCarry);
    await requireRows(site, `gauge_levels WHERE carry_due_at > '${CALENDAR.afterCarry}'`, site.accounts);
  },
};
