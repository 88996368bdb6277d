import { once } from 'node:events';
import { connect as connectSocket } from 'node:net';
import { ok } from '../support/api-client.js';
import { connect } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { ADMIN_KEY, useHub } from '../support/hub.js';

const hub = useHub({ env: { LOG_LEVEL: 'debug' } });

const logOf = (id) =>
  eventually(() => {
    const line = hub.process.logs.find(({ requestId }) => requestId === id);
    expect(line).toBeDefined();
    return line;
  });

test.each(['/health/live', '/health/ready'])('%s answers without a key', async (path) => {
  expect(await ok(hub.anonymous.get(path))).toEqual({ status: 'ok' });
});

test("a caller's request id comes back, and is in the log", async () => {
  const { headers } = await hub.backend.with({ 'x-request-id': 'trace-17' }).get('/api/billing/plans');
  expect(headers.get('x-request-id')).toBe('trace-17');
  expect(await logOf('trace-17')).toMatchObject({ method: 'GET', route: '/api/billing/plans', status: 200 });
});

test.each([
  ['/api/billing/credits', 401],
  ['/nowhere', 404],
])('%s gets an id of its own in place of an unusable one', async (path, status) => {
  const { headers } = await hub.anonymous.with({ 'x-request-id': 'two words' }).get(path);
  expect(headers.get('x-request-id')).toMatch(/^[\da-f-]{36}$/);
  expect(await logOf(headers.get('x-request-id'))).toMatchObject({ status });
});

test('no key, password or email reaches the log', async () => {
  const user = hub.newUser();
  await user.deposit(10);
  await user.credits();
  const adopted = 'a-secret-without-any-known-prefix';
  await hub.issueKey({ products: ['talk'], key: adopted });
  await hub.admin.post('/api/admin/keys', `{"key": "${adopted}",`);
  await hub.withKey(`${adopted}-mistyped`).get('/api/billing/credits', { key: adopted });
  await logOf((await hub.anonymous.get(`/${adopted}`)).headers.get('x-request-id'));

  const secrets = [ADMIN_KEY, hub.productKey, adopted, user.email, new URL(hub.env.DATABASE_URL).password];
  const output = hub.process.stdout + hub.process.stderr;
  expect(secrets.filter((secret) => secret && output.includes(secret))).toEqual([]);
});

test('a stop finishes the requests in flight, and waits for no idle connection', async () => {
  const user = await hub.user({ credits: 1 });
  const silent = connectSocket(new URL(hub.url).port, '127.0.0.1').on('error', () => undefined);
  await once(silent, 'connect');
  const blocker = await connect(hub.env.DATABASE_URL);
  await blocker.query('BEGIN');
  await blocker.query('SELECT FROM accounts WHERE id = $1 FOR UPDATE', [await user.accountId()]);
  const granting = user.tryGrant(5);
  const waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
  await eventually(async () => expect(await hub.sql(waiting)).not.toEqual([]));

  const exited = hub.process.stop();
  await eventually(() => expect(hub.anonymous.get('/health/live')).rejects.toThrow('fetch failed'));
  await blocker.end();
  await ok(granting);
  const status = await exited;
  await hub.launch();
  expect(status).toBe(0);
  expect(await user.balance()).toBe(6);
});
