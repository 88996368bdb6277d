// One real PostgreSQL serves all test files. Each hub gets a database of its own in it.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EmbeddedPostgres } from '../../dist/platform/database/embedded-postgres.js';

export default async function setUp() {
  process.env.TEST_FOLDER = mkdtempSync(join(tmpdir(), 'billing-hub-test-'));
  if (process.env.TEST_DATABASE_URL) return;
  globalThis.testPostgres = await EmbeddedPostgres.open(join(process.env.TEST_FOLDER, 'data'));
  process.env.TEST_DATABASE_URL = globalThis.testPostgres.url;
}
