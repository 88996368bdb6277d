// One real PostgreSQL serves all test files. Each hub gets a database of its own in it.
import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runMigrations } from 'bullmq';
import pg from 'pg';
import { EmbeddedPostgres } from '../../dist/platform/database/embedded-postgres.js';
import { migrate } from '../../dist/platform/database/migrate.js';
import { bundleHub } from './bundle.js';

export default async function setUp() {
  process.env.TEST_FOLDER = mkdtempSync(join(tmpdir(), 'billing-hub-test-'));
  const bundling = bundleHub(process.env.TEST_FOLDER);
  if (!process.env.TEST_DATABASE_URL) {
    globalThis.testPostgres = await EmbeddedPostgres.open(
      join(process.env.TEST_FOLDER, 'data'),
      process.env.POSTGRES_BIN,
    );
    process.env.TEST_DATABASE_URL = globalThis.testPostgres.url;
    // It matters only when the machine loses power, which no test can bring about.
    await onServer('ALTER SYSTEM SET fsync = off');
    await onServer('SELECT pg_reload_conf()');
  }
  // Copying a migrated database is quicker than migrating each.
  process.env.TEST_TEMPLATE = `template_${randomUUID().replaceAll('-', '')}`;
  await onServer(`CREATE DATABASE ${process.env.TEST_TEMPLATE}`);
  const url = new URL(process.env.TEST_DATABASE_URL);
  url.pathname = `/${process.env.TEST_TEMPLATE}`;
  await migrate(url.href);
  await withClient(url.href, (client) => runMigrations(client, 'billing_hub_jobs'));
  await bundling;
}

export function onServer(sql) {
  return withClient(process.env.TEST_DATABASE_URL, (client) => client.query(sql));
}

async function withClient(connectionString, work) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  await work(client).finally(() => client.end());
}
