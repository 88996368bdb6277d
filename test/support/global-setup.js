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
    await dropSafeguards();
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

/** They are against a loss of power and a stolen password hash, and cost time in every commit and every connection. */
async function dropSafeguards() {
  await onServer('ALTER SYSTEM SET fsync = off');
  await onServer('ALTER SYSTEM SET full_page_writes = off');
  await onServer('SELECT pg_reload_conf()');
  const { password } = new URL(process.env.TEST_DATABASE_URL);
  await onServer(`SELECT set_config(name, '1', false) FROM pg_settings WHERE name = 'scram_iterations';
    ALTER ROLE CURRENT_USER PASSWORD '${password}'`);
}

export function onServer(sql) {
  return withClient(process.env.TEST_DATABASE_URL, (client) => client.query(sql));
}

async function withClient(connectionString, work) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  await work(client).finally(() => client.end());
}
