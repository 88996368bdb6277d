import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createDatabase, dropDatabase, query } from '../support/database.js';
import { newFolder, runCli } from '../support/process.js';

let DATABASE_URL;
beforeEach(async () => (DATABASE_URL = await createDatabase()));
afterEach(() => dropDatabase(DATABASE_URL));

/** Gives the message of a start that must be refused. */
async function refusal(env, cwd = newFolder()) {
  const { status, stderr } = await runCli(['serve'], { env, cwd });
  expect(status).toBe(1);
  expect(stderr).not.toMatch(/^\s+at /m);
  return stderr;
}

test('wrong settings stop the start, each by name, before anything is made', async () => {
  const cwd = newFolder();
  writeFileSync(join(cwd, '.env'), '\uFEFFLOG_LEVEL=loud\r\nPORT=overruled\r\n');
  const message = await refusal({ REDIS_URL: 'localhost' }, cwd);
  expect(message.match(/^\w+/gm)).toEqual(['REDIS_URL', 'LOG_LEVEL']);
  expect(readdirSync(cwd)).toEqual(['.env']);
});

test('a catalog that is not there', async () => {
  expect(await refusal({ CATALOG: 'missing.yaml' })).toContain('the catalog that CATALOG names, missing.yaml');
});

test('a data folder that cannot be made', async () => {
  const cwd = newFolder();
  writeFileSync(join(cwd, 'taken'), '');
  expect(await refusal({ DATA_DIR: 'taken' }, cwd)).toContain('(DATA_DIR)');
});

test('a port in use', async () => {
  const other = createServer().listen(0, '127.0.0.1').unref();
  await once(other, 'listening');
  const { port } = other.address();
  expect(await refusal({ DATABASE_URL, PORT: port })).toMatch(new RegExp(`port ${port} \\(PORT\\).*already in use`));
  other.close();
});

test('a database user that does not exist, whose password is not shown', async () => {
  const url = Object.assign(new URL(DATABASE_URL), { username: 'stranger', password: randomUUID() });
  const message = await refusal({ DATABASE_URL: url.href });
  expect(message).toContain('Cannot connect to PostgreSQL (DATABASE_URL)');
  expect(message).not.toContain(url.password);
});

test("another app's database, which is left as it was", async () => {
  await query(DATABASE_URL, 'CREATE TABLE users (name text)');
  expect(await refusal({ DATABASE_URL })).toMatch(/\(DATABASE_URL\): relation "users" already exists/);
  expect(await query(DATABASE_URL, "SELECT to_regclass('accounts') AS made")).toEqual([{ made: null }]);
});

test('a database keeps the mode of its first start', async () => {
  const stripe = (key) => ({ DATABASE_URL, STRIPE_SECRET_KEY: key, STRIPE_API_URL: 'http://127.0.0.1:9' });
  expect((await runCli(['keys', 'list'], { env: stripe('sk_test_a') })).status).toBe(0);
  expect(await refusal(stripe('sk_live_a'))).toMatch(/belongs to Stripe test mode.*asks for Stripe live mode/);
  expect(await refusal({ DATABASE_URL })).toMatch(/belongs to Stripe test mode.*asks for the sandbox/);
});
