// Measures two hubs, of which one has ten times the data, on one embedded PostgreSQL.
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { EmbeddedPostgres } from '#hub/platform/database/embedded-postgres';
import { packageFile } from '#hub/platform/package-files';
import { measure, median, type Load } from '../load.js';
import { verdict } from '../results.js';
import { call, sql } from '../seed.js';
import { Server } from '../server.js';
import { emailOf, report } from '../workloads.js';
import { CLOSES, moveClock, READS, type Chore, type Site } from './chores.js';
import { CALENDAR, REPORTS_PER_ACCOUNT, seedHistory } from './history.js';

const GROWTH = 10;
/** Of its rate, and for a chore of its rows a second, what the large hub must keep. */
const LEAST_SHARE = 0.8;
const MOST_MEMORY_MB = 350;
const NEEDED_DISK_GB = 10;
const WARM_UP_SECONDS = 2;
const adminKey = randomUUID();

const { values: options } = parseArgs({
  options: {
    scale: { type: 'string', default: '1' },
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string', default: '4' },
  },
});
const [scale, rounds, seconds] = [Number(options.scale), Number(options.rounds), Number(options.seconds)];
if (!(scale >= 0.01 && rounds >= 1 && seconds >= 1)) {
  throw new Error('--scale must be a number from 0.01 up, and --rounds and --seconds from 1 up');
}
const { bavail, bsize } = statfsSync(tmpdir());
if (bavail * bsize < NEEDED_DISK_GB * scale * 1e9) {
  throw new Error(`${tmpdir()} needs ${NEEDED_DISK_GB * scale} GB free. Name another folder with TMPDIR.`);
}

const folder = mkdtempSync(join(tmpdir(), 'billing-hub-growth-'));
const postgres = await EmbeddedPostgres.open(join(folder, 'data'), process.env.POSTGRES_BIN);
const servers: Server[] = [];

type Size = Pick<Site, 'databaseUrl' | 'accounts'> & { name: string };
const sizeOf = (name: string, accounts: number): Size => ({
  name,
  accounts,
  databaseUrl: new URL(name, postgres.url).href,
});
const smallAccounts = Math.round(10_000 * scale);
const [small, large] = [sizeOf('small', smallAccounts), sizeOf('large', smallAccounts * GROWTH)];

const table: Record<string, object> = {};
let isAllMet = true;

function judged(isMet: boolean): string {
  isAllMet &&= isMet;
  return verdict(isMet);
}

function announce(step: string): void {
  console.log(`${process.uptime().toFixed(0).padStart(4)} s  ${step}…`);
}

/** Each piece of work gets a new process, so that the peak of its memory is its own. */
async function withHub<Result>(size: Size, work: (site: Site, server: Server) => Promise<Result>): Promise<Result> {
  const server = await Server.start([packageFile('dist/main.js'), 'serve'], mkdtempSync(join(folder, 'hub-')), {
    DATABASE_URL: size.databaseUrl,
    ADMIN_API_KEY: adminKey,
    RATE_LIMITS: 'entitlement=1000000000,usage=1000000000',
  });
  servers.push(server);
  const result = await work({ ...size, hubUrl: server.url, adminKey }, server);
  await server.stop();
  return result;
}

async function seed(size: Size): Promise<void> {
  announce(`Seeding ${size.accounts} accounts and ${size.accounts * REPORTS_PER_ACCOUNT} reports`);
  await sql(postgres.url, `CREATE DATABASE ${size.name}`);
  await withHub(size, (site) => moveClock(site, CALENDAR.today));
  await seedHistory(size.databaseUrl, size.accounts);
}

async function compareChore(name: string, chore: Chore): Promise<void> {
  announce(name);
  const time = (size: Size): Promise<{ seconds: number; memoryMb: number }> =>
    withHub(size, async (site, server) => {
      const startMs = performance.now();
      await chore(site);
      return { seconds: (performance.now() - startMs) / 1000, memoryMb: server.memoryMb };
    });
  const [few, many] = [await time(small), await time(large)];
  const share = (GROWTH * few.seconds) / many.seconds;
  table[name] = {
    small: `${few.seconds.toFixed(2)} s`,
    large: `${many.seconds.toFixed(2)} s`,
    kept: `${share.toFixed(2)} (${judged(share >= LEAST_SHARE)})`,
    'peak MB': `${few.memoryMb}, ${many.memoryMb} (${judged(many.memoryMb < MOST_MEMORY_MB)})`,
  };
}

function loadsOn({ accounts }: Site): Record<'Reports' | 'Checks', Load> {
  const anyEmail = (): string => emailOf(Math.floor(Math.random() * accounts));
  return {
    Reports: { path: '/api/billing/usage', body: () => report(anyEmail()) },
    Checks: {
      path: '/api/billing/entitlement',
      body: () => JSON.stringify({ userEmail: anyEmail(), product: 'talk' }),
    },
  };
}

/** Every account reports once, so that the rounds meet a hub that is in use, and not one that was just restored. */
async function warmUp(site: Site): Promise<void> {
  for (let first = 0; first < site.accounts; first += 1000) {
    const reports = Array.from({ length: Math.min(1000, site.accounts - first) }, (_, n) => report(emailOf(first + n)));
    await call(`${site.hubUrl}/api/billing/usage/batch`, adminKey, {
      events: JSON.parse(`[${reports.join()}]`) as unknown,
    });
  }
  for (const load of Object.values(loadsOn(site))) await measure(site.hubUrl, adminKey, load, WARM_UP_SECONDS);
}

async function compareRates(few: Site, many: Site): Promise<void> {
  announce('Reports and checks');
  await sql(postgres.url, 'CHECKPOINT');
  for (const site of [many, few]) await warmUp(site);
  for (const name of ['Reports', 'Checks'] as const) {
    const [fewRates, manyRates]: [number[], number[]] = [[], []];
    const turns = [[few, fewRates] as const, [many, manyRates] as const];
    for (let round = 0; round < rounds; round++, turns.reverse()) {
      for (const [site, rates] of turns) {
        rates.push((await measure(site.hubUrl, adminKey, loadsOn(site)[name], seconds)).perSecond);
      }
    }
    const share = median(manyRates.map((rate, round) => rate / (fewRates[round] ?? NaN)));
    table[name] = {
      small: `${Math.round(median(fewRates))} a second`,
      large: `${Math.round(median(manyRates))} a second`,
      kept: `${share.toFixed(2)} (${judged(share >= LEAST_SHARE)})`,
    };
  }
}

async function run(): Promise<void> {
  for (const size of [small, large]) await seed(size);
  await sql(postgres.url, 'CHECKPOINT');
  // These come first, since the load adds as many reports to the small hub as to the large one.
  for (const [name, chore] of Object.entries(READS)) await compareChore(name, chore);
  await withHub(small, (few) => withHub(large, (many) => compareRates(few, many)));
  for (const [name, chore] of Object.entries(CLOSES)) await compareChore(name, chore);

  const [server] = await sql<{ facts: string }>(
    postgres.url,
    `SELECT format('PostgreSQL %s with %s of buffers. The databases take %s and %s, and the log %s',
      current_setting('server_version'), current_setting('shared_buffers'), pg_size_pretty(pg_database_size('small')),
      pg_size_pretty(pg_database_size('large')), (SELECT pg_size_pretty(sum(size)) FROM pg_ls_waldir())) AS facts`,
  );
  console.log(`${availableParallelism()} cores, Node ${process.version}, ${server?.facts}.`);
  console.log(`Targets: the large hub keeps ${LEAST_SHARE} of the rate, in under ${MOST_MEMORY_MB} MB.`);
}

async function cleanUp(): Promise<void> {
  await Promise.all(servers.map((server) => server.stop()));
  await postgres.close();
  rmSync(folder, { recursive: true, force: true });
}

process.once('SIGINT', () => void cleanUp().finally(() => process.exit(130)));
try {
  await run();
  process.exitCode = isAllMet ? 0 : 1;
} finally {
  console.table(table);
  await cleanUp();
}
