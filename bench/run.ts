// Measures the hub and the baseline in turn, on one embedded PostgreSQL with its default, durable settings.
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { EmbeddedPostgres } from '#hub/platform/database/embedded-postgres';
import { packageFile } from '#hub/platform/package-files';
import type { Verification } from '#hub/reports/verify/verifier';
import { CONNECTIONS, measure, type Measurement } from './load.js';
import { printResults, verdict, type Result } from './results.js';
import { call, seed, sql } from './seed.js';
import { Server } from './server.js';
import { BATCHES, HEALTH, WORKLOADS } from './workloads.js';

const MOST_MEMORY_MB = 350;
const WARM_UP_SECONDS = 3;
const ADMIN_KEY = randomUUID();

const { values: options } = parseArgs({
  options: { rounds: { type: 'string', default: '3' }, seconds: { type: 'string', default: '5' } },
});
const folder = mkdtempSync(join(tmpdir(), 'billing-hub-bench-'));
const postgres = await EmbeddedPostgres.open(join(folder, 'data'), process.env.POSTGRES_BIN);
const servers: Server[] = [];
const databaseUrl = (name: string): string => new URL(name, postgres.url).href;

async function start(script: string, database: string, ...args: string[]): Promise<Server> {
  const server = await Server.start([packageFile(script), ...args], folder, {
    DATABASE_URL: databaseUrl(database),
    ADMIN_API_KEY: ADMIN_KEY,
    // The limiter counts every request, and refuses none.
    RATE_LIMITS: 'entitlement=1000000000,usage=1000000000',
  });
  servers.push(server);
  return server;
}

/** Leaves two databases with the same accounts, and gives a product key. */
async function prepare(): Promise<string> {
  await sql(postgres.url, 'CREATE DATABASE hub');
  const hub = await start('dist/main.js', 'hub', 'serve');
  const terms = { name: 'Benchmark', products: ['talk'] };
  const { key } = await call<{ key: string }>(`${hub.url}/api/admin/keys`, ADMIN_KEY, terms);
  await seed(hub.url, ADMIN_KEY, databaseUrl('hub'));
  await hub.stop();
  await sql(postgres.url, 'CREATE DATABASE baseline TEMPLATE hub');
  return key;
}

async function run(): Promise<boolean> {
  const key = await prepare();
  const [hub, baseline] = [
    await start('dist/main.js', 'hub', 'serve'),
    await start('build/bench/baseline.js', 'baseline'),
  ];
  const [server] = await sql<{ facts: string }>(
    postgres.url,
    "SELECT format('PostgreSQL %s with fsync %s', current_setting('server_version'), current_setting('fsync')) AS facts",
  );
  console.log(
    `${availableParallelism()} cores, Node ${process.version}, ${server?.facts}, ${CONNECTIONS} connections.`,
  );

  const health: Measurement[] = [];
  const results: Result[] = WORKLOADS.map((workload) => ({ workload, hub: [], baseline: [] }));
  const batches: Measurement[] = [];
  let acknowledged = 0;
  for (let round = 0; round <= Number(options.rounds); round++) {
    console.log(round === 0 ? 'Warming up…' : `Round ${round} of ${options.rounds}…`);
    const seconds = round === 0 ? WARM_UP_SECONDS : Number(options.seconds);
    const empty = await measure(hub.url, key, HEALTH, seconds);
    if (round > 0) health.push(empty);
    const batched = await measure(hub.url, key, BATCHES, seconds);
    acknowledged += batched.answered;
    if (round > 0) batches.push(batched);
    for (const result of results) {
      const own = await measure(hub.url, key, result.workload, seconds);
      const other = await measure(baseline.url, key, result.workload, seconds);
      acknowledged += own.answered * result.workload.charges;
      if (round === 0) continue;
      result.hub.push(own);
      result.baseline.push(other);
    }
  }

  const areRatiosMet = printResults(results, health, batches);
  const isSmall = hub.memoryMb < MOST_MEMORY_MB;
  console.log(`Peak memory of the hub: ${hub.memoryMb} MB (under ${MOST_MEMORY_MB}: ${verdict(isSmall)}).`);
  return (await areBooksRight(hub, acknowledged)) && areRatiosMet && isSmall;
}

async function areBooksRight(hub: Server, acknowledged: number): Promise<boolean> {
  const [ledger] = await sql<{ charges: number }>(
    databaseUrl('hub'),
    "SELECT count(*)::integer AS charges FROM ledger_entries WHERE kind = 'usage'",
  );
  // A run's last requests are committed, but their answers are no longer counted.
  const isAllCharged = (ledger?.charges ?? 0) >= acknowledged;
  console.log(
    `Reports answered: ${acknowledged}. Charges in the ledger: ${ledger?.charges} (${verdict(isAllCharged)}).`,
  );
  const verification = await call<Verification>(`${hub.url}/api/admin/verify`, ADMIN_KEY);
  console.log(`verify: ${JSON.stringify(verification)}`);
  return verification.ok && isAllCharged;
}

async function cleanUp(): Promise<void> {
  await Promise.all(servers.map((server) => server.stop()));
  await postgres.close();
  rmSync(folder, { recursive: true, force: true });
}

process.once('SIGINT', () => void cleanUp().finally(() => process.exit(130)));
try {
  process.exitCode = (await run()) ? 0 : 1;
} finally {
  await cleanUp();
}
