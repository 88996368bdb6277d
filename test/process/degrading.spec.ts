import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import { ok } from '../support/api-client.js';
import { RETURN_URL } from '../support/customer.js';
import { DatabaseProxy } from '../support/database-proxy.js';
import { connect, createDatabase, query } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { TestHub, times } from '../support/hub.js';
import { refusal } from '../support/refusals.js';

const UNAVAILABLE = refusal(503, 'service_unavailable', { fallback: 'allow' });
/** Longer than the hub waits for a database that does not answer. */
const OUTLAST_MS = 2000;

let hub, proxy, url;
beforeAll(async () => {
  url = await createDatabase(process.env.TEST_TEMPLATE);
  proxy = await new DatabaseProxy(url).start();
  proxy.breaksOn = 'billing_hub_jobs';
  hub = new TestHub({ env: { DATABASE_URL: proxy.url, REDIS_URL: '' }, startAt: null });
  // Without its database, the sandbox answers with the hub's 503 and not with Stripe's.
  hub.stripeWatch = undefined;
  await hub.start();
});
afterAll(() => hub.stop().finally(() => proxy.close()));

const untilOneWaitsForLock = () =>
  eventually(async () => {
    const sql = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    expect(await query(url, sql)).not.toEqual([]);
  });

test('jobs run although the first connections to their queue failed', async () => {
  const user = hub.newUser();
  await ok(hub.pay(await user.startDeposit(10)));
  await hub.process.printed(/The job worker cannot reach its queue/);
  await hub.process.printed(/Due work failed|Cannot queue jobs/);
  proxy.breaksOn = undefined;
  // It saves waiting for the leases of the jobs that were lost.
  await hub.sql('UPDATE stripe_events SET leased_until = NULL');
  await eventually(async () => expect(await user.balance()).toBe(10));
});

test("the hub outlives a worker's listening connection that ends as it opens", async () => {
  // BullMQ names this connection after its queue.
  const listener = "FROM pg_stat_activity WHERE datname = current_database() AND application_name LIKE '%jobs%'";
  const untilListening = () => eventually(async () => expect(await query(url, `SELECT ${listener}`)).toHaveLength(1));
  await untilListening();
  // A connection of the pool may come first and take the fault, so it is repeated.
  for (let round = 0; round < 3; round++) {
    proxy.endsAtLoginOn = 'billing_hub_jobs';
    await query(url, `SELECT pg_terminate_backend(pid, 5000) ${listener}`);
    await untilListening();
  }
  const user = hub.newUser();
  await user.deposit(10);
  expect([proxy.endsAtLoginOn, await user.balance()]).toEqual([undefined, 10]);
});

test('a slow statement is not cut off, even if the hub itself is held up meanwhile', async () => {
  const blocker = await connect(url);
  await blocker.query('BEGIN; LOCK usage_events');
  const verifying = hub.admin.get('/api/admin/verify');
  await untilOneWaitsForLock();
  hub.process.child.kill('SIGSTOP');
  await pause(OUTLAST_MS).finally(() => hub.process.child.kill('SIGCONT'));
  await pause(OUTLAST_MS);
  await blocker.end();
  expect(await ok(verifying)).toMatchObject({ ok: true });
});

test('a half-dead connection is given up, and its locks are freed', async () => {
  const user = await hub.user({ credits: 1 });
  const blocker = await connect(url);
  await blocker.query('BEGIN');
  await blocker.query('SELECT FROM accounts WHERE id = $1 FOR UPDATE', [await user.accountId()]);
  const granting = user.tryGrant(5);
  await untilOneWaitsForLock();
  proxy.strand();
  await blocker.end();
  expect(await granting).toMatchObject(UNAVAILABLE);
  await eventually(() => user.grant(2, { idempotencyKey: 'after' }));
  expect(await user.balance()).toBe(3);
});

test('with the database frozen, requests on open connections get 503, and the hub recovers by itself', async () => {
  const user = await hub.user({ credits: 1 });
  const { token } = await ok(user.post('/tokens'));
  const unseenKey = hub.withKey((await hub.issueKey({ products: ['talk'] })).key);
  await times(10, () => ok(hub.admin.get('/api/admin/keys')));
  proxy.silence();
  const askAll = () =>
    Promise.all([
      ...['keys', 'verify', 'customers', 'reports/ledger'].map((path) => hub.admin.get(`/api/admin/${path}`)),
      hub.anonymous.with({ authorization: `Bearer ${token}` }).get('/api/billing/credits'),
      unseenKey.get('/api/billing/credits', user.subject),
      user.post('/credits/add', { amount: 10, returnUrl: RETURN_URL }),
      hub.admin.post('/sandbox/clock', { advanceDays: 1 }),
      user.tryGrant(5),
    ]);
  for (const answers of [await askAll(), await askAll()]) expect(answers).toMatchObject(answers.map(() => UNAVAILABLE));
  await ok(hub.anonymous.get('/health/live'));

  proxy.strand();
  expect(await eventually(() => user.balance())).toBe(1);
  await eventually(async () => ok(hub.pay(await user.startDeposit(10, { idempotencyKey: 'after' }))));
  await eventually(async () => expect(await user.balance()).toBe(11));
});

test('a reload whose credit loses its connection is finished, and logs no error', async () => {
  const user = hub.newUser();
  await ok(hub.pay(await user.startDeposit(10)));
  await eventually(async () => expect(await user.balance()).toBe(10));
  proxy.breaksOn = 'auto_reload:';
  const terms = { enabled: true, threshold: 20, amount: 25 };
  await ok(hub.backend.put('/api/billing/credits/auto-reload', { ...user.subject, ...terms }));
  await hub.sql('UPDATE accounts SET reload_wanted_at = created_at WHERE reload_enabled');
  const [, level] = await hub.process.printed(/"level":"(\w+)".*Cannot finish an auto-reload/);
  proxy.breaksOn = undefined;
  expect(level).toBe('warn');
  // It saves waiting for the next try.
  await hub.sql('UPDATE reloads SET due_at = created_at WHERE due_at IS NOT NULL');
  await eventually(async () => expect(await user.balance()).toBe(35));
});

describe('large bodies', () => {
  // The proxy runs in this process, and would stall while that makes the bodies.
  beforeAll(() => hub.restart('SIGTERM', { DATABASE_URL: url }));

  const SIZE = 5_000_000;
  const spaces = Buffer.alloc(SIZE, ' ');
  const padded = (body) => JSON.stringify(body).padEnd(SIZE);
  const report = (user) => ({ ...user.subject, product: 'talk', usageType: 'api_call', quantity: 1 });
  const uploads = [];
  afterEach(() => uploads.splice(0).forEach((upload) => upload.destroy()));

  function startUpload(headers) {
    const upload = request(`${hub.url}/api/billing/usage`, {
      method: 'POST',
      headers: { 'x-api-key': hub.productKey, 'content-type': 'application/json', ...headers },
    });
    uploads.push(upload.on('error', () => undefined));
    upload.flushHeaders();
    return upload;
  }

  test('take no room by being announced', async () => {
    await times(20, () => once(startUpload({ 'content-length': SIZE, expect: '100-continue' }), 'continue'));
    await ok(hub.backend.post('/api/billing/usage', padded(report(hub.newUser()))));
  });

  test.each([
    ['of a known length', { 'content-length': SIZE + 1 }],
    ['in chunks', {}],
  ])('%s get 503 once their room is full, which small ones do not need', async (_, headers) => {
    const user = hub.newUser();
    const answers = await times(7, () => {
      const upload = startUpload(headers);
      upload.write(spaces);
      return { response: new Promise((resolve) => upload.on('response', resolve)) };
    });
    expect((await Promise.race(answers.map(({ response }) => response))).statusCode).toBe(503);
    expect(await hub.backend.post('/api/billing/usage', padded(report(user)))).toMatchObject(UNAVAILABLE);
    await user.report('talk', 'api_call', 1);

    uploads.splice(0).forEach((upload) => upload.destroy());
    const answer = await eventually(() => ok(hub.backend.post('/api/billing/usage', padded(report(user)))));
    expect(answer.newUsage).toBe(2);
  });
});

test('a stop under load answers every report that it records', async () => {
  const user = await hub.user({ credits: 100 });
  const statuses = [];
  let exited;
  await times(16, async () => {
    for (;;) {
      const answer = await user.tryReport('talk', 'api_call', 1).catch(() => undefined);
      if (!answer) return;
      if (statuses.push(answer.status) === 100) exited = hub.process.stop();
    }
  });
  const status = await exited;
  await hub.launch();
  expect([status, ...new Set(statuses)]).toEqual([0, 200]);
  expect((await user.entitlement('talk')).usage.api_calls).toBe(statuses.length);
});
