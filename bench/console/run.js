// Times what the console reads, on a scratch hub with 100,000 customers.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { startSandbox } from '../../demo/sandbox.js';
import { EmbeddedPostgres } from '../../dist/platform/database/embedded-postgres.js';

const ROUNDS = 5;

const hub = await startSandbox({ CATALOG: fileURLToPath(new URL('../../demo/catalog.yaml', import.meta.url)) });

async function seed() {
  // It joins the server that the hub has started in this folder.
  const postgres = await EmbeddedPostgres.open(join(hub.folder, '.data'));
  const client = new pg.Client(postgres.url);
  await client.connect();
  await client.query(readFileSync(new URL('seed.sql', import.meta.url), 'utf8'));
  await client.query('VACUUM ANALYZE');
  await client.end();
  await postgres.close();
}

async function medianMs(path) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const startMs = performance.now();
    await hub.call('GET', `/api/admin${path}`);
    times.push(performance.now() - startMs);
  }
  return Math.round(times.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)]);
}

try {
  console.error('Seeding…');
  await seed();
  const [busiest] = (await hub.call('GET', '/api/admin/accounts?search=user_1')).data;
  const halfway = `${Date.now() - 180 * 86_400_000}_${busiest.id}`;
  const paths = [
    ...['/accounts', `/accounts?cursor=${halfway}`, '/accounts?search=example', '/accounts?search=nobody'],
    ...['/accounts?search=customer.77777', '/accounts?plan=pro&planVersion=1', '/accounts?plan=free'],
    ...['', '/timeline', '/timeline?topic=credits', '/deposits'].map((rest) => `/accounts/${busiest.id}${rest}`),
    `/subscriptions?accountId=${busiest.id}`,
    ...[
      '/catalog',
      '/reports/subscriptions',
      '/reports/credits',
      '/stats/months',
      '/stats/usage?days=7',
      '/stats/usage',
    ],
  ];
  for (const path of paths) console.log(`${String(await medianMs(path)).padStart(6)} ms  ${path}`);
  hub.stop();
} catch (error) {
  hub.fail(error);
}
