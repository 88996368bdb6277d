// One real PostgreSQL serves all test files. Each hub gets a database of its own in it.
import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { EmbeddedPostgres } from '../../dist/platform/database/embedded-postgres.js';
import { migrate } from '../../dist/platform/database/migrate.js';

export default async function setUp() {
  process.env.TEST_FOLDER = mkdtempSync(join(tmpdir(), 'billing-hub-test-'));
  if (!process.env.TEST_DATABASE_URL) {
    globalThis.testPostgres = await EmbeddedPostgres.open(join(process.env.TEST_FOLDER, 'data'));
    process.env.TEST_DATABASE_URL = globalThis.testPostgres.url;
  }
  // Copying a migrated database is quicker than migrating each.
  process.env.TEST_TEMPLATE = `template_${randomUUID().replaceAll('-', '')}`;
  await onServer(`CREATE DATABASE ${process.env.TEST_TEMPLATE}`);
  const url = new URL(process.env.TEST_DATABASE_URL);
  url.pathname = `/${process.env.TEST_TEMPLATE}`;
  await migrate(url.href);
}

export async function onServer(sql) {
  const client = new pg.Client({ connectionString: process.env.TEST_DATABASE_URL });
  await client.connect();
  await client.query(sql).finally(() => client.end());
}
