import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { createBillingClient, createGuards, isRefusal, memoryQueue, verifyWebhook } from 'billing-hub-client';
import { fileQueue } from 'billing-hub-client/node';
import { letsThrough, Resource } from '../../client/src/react/store.js';
import { ROUTES } from '../../client/src/routes.js';
import { ok } from '../support/api-client.js';
import { openApi } from '../support/api-contract.js';
import { times, useHub, YEAR } from '../support/hub.js';
import { CliProcess, newFolder, ROOT } from '../support/process.js';
import { Receiver } from '../support/receiver.js';

const hub = useHub();
const NOW = `${YEAR}-01-10T12:00:00Z`;
const minutes = (user, quantity, more?) => ({ ...user.subject, usageType: 'voice_minute', quantity, ...more });
const usedBy = async (user) => (await user.entitlement('talk')).usage.voice_minutes;

/** A client whose way to the hub can be cut: `link.fault` answers in its place. */
function connect(options = {}) {
  const link = { fault: null, paths: [], errors: [] };
  const viaLink = (url, init) => (link.paths.push(new URL(url).pathname), link.fault?.(url, init) ?? fetch(url, init));
  const defaults = {
    baseUrl: `${hub.url}/`,
    apiKey: hub.productKey,
    product: 'talk',
    background: false,
    timeoutMs: 20_000,
    onError: (error) => link.errors.push(error),
  };
  return { link, billing: createBillingClient({ ...defaults, fetch: viaLink, now: () => new Date(NOW), ...options }) };
}
const cut = () => Promise.reject(new Error('cut'));
const loseReply = (url, init) => fetch(url, init).then(cut);
const page = (status) => () => new Response('<h1>A proxy</h1>', { status });

test('every route for products has a method', () => {
  const routes = Object.entries(openApi.paths)
    .filter(([path]) => /^\/api\/(billing|orgs)/.test(path))
    .flatMap(([path, operations]) => Object.keys(operations).map((method) => `${method.toUpperCase()} ${path}`));
  expect([...Object.values(ROUTES), 'POST /api/billing/entitlement', 'POST /api/billing/usage'].sort()).toEqual(
    routes.sort(),
  );
});

test('consume throws a typed refusal, and track records the same as debt', async () => {
  const [{ billing }, user] = [connect(), hub.newUser({ userEmail: 'zoë+talk@example.com' })];
  const error = await billing.consume(minutes(user, 31)).catch((thrown) => thrown);
  expect([isRefusal(error, 'insufficient_credits'), error.status, error.requiredAmount]).toEqual([true, 402, 0.04]);
  expect(await billing.track(minutes(user, 31))).toMatchObject({ status: 'sent', creditsRemaining: -0.04 });
  expect((await billing.limits(user.subject)).limits.voice_minutes.used).toBe(31);
  const { id } = await billing.createOrg({ ...user.subject, name: 'Acme' });
  expect((await billing.members({ ...user.subject, id })).data).toMatchObject([{ role: 'owner' }]);
});

test('withHold settles what was used, releases when the work throws, and survives losing the hub', async () => {
  const [{ billing, link }, user] = [connect(), hub.newUser()];
  expect(await billing.withHold(minutes(user, 20), ({ used }) => (used(5), 'done'))).toBe('done');
  await expect(billing.withHold(minutes(user, 20), cut)).rejects.toThrow('cut');
  expect((await user.entitlement('talk')).remaining.voice_minutes).toBe(25);

  await billing.withHold(minutes(user, 4), () => (link.fault = loseReply));
  link.fault = cut;
  await billing.withHold(minutes(user, 2), () => undefined);
  link.fault = null;
  expect([await billing.flush(), await usedBy(user)]).toEqual([{ sent: 2, refused: 0, isEmpty: true }, 11]);
});

test('work that is retried with its key after a release is billed, and only once', async () => {
  const [{ billing, link }, user] = [connect(), hub.newUser()];
  const call = minutes(user, 5, { idempotencyKey: 'call-1' });
  await expect(billing.withHold(call, cut)).rejects.toThrow('cut');
  await expect(billing.withHold(call, cut)).rejects.toThrow('cut');
  await billing.withHold(call, () => undefined);
  await billing.withHold(call, () => undefined);
  expect([await usedBy(user), link.errors]).toEqual([5, []]);
});

test.each([
  ['before', 'away, flush, reached'],
  ['after', 'away, reached, flush'],
  ['after', 'reached, away, flush'],
  ['before', 'released, away, flush, reached'],
  ['after', 'released, reached, away, flush'],
  ['after', 'unanswered, reached, flush'],
])('work is billed once when its queued report arrives %s its settlement: %s', async (_, order) => {
  const [{ billing, link }, user] = [connect(), hub.newUser()];
  const call = minutes(user, 8, { idempotencyKey: 'call-1' });
  const work = (fault) => ((link.fault = fault), billing.withHold(call, ({ used }) => used(5)));
  const steps = {
    away: () => work(cut),
    unanswered: () => work((url, init) => (url.endsWith('/holds') ? loseReply(url, init) : cut())),
    reached: () => work(null),
    released: () => expect(billing.withHold(call, cut)).rejects.toThrow('cut'),
    flush: () => billing.flush(),
  };
  for (const step of order.split(', ')) await steps[step]().then(() => (link.fault = null));
  const { usage, remaining } = await user.entitlement('talk');
  expect([usage.voice_minutes, remaining.voice_minutes, link.errors]).toEqual([5, 25, []]);
  expect(await billing.flush()).toEqual({ sent: 0, refused: 0, isEmpty: true });
});

test('a rate limit never makes a check guess yes', async () => {
  const [{ billing, link }, user] = [connect(), hub.newUser()];
  const ask = async (question) => {
    const { allowed, reason, degraded } = await billing.check(question);
    return [allowed, reason, degraded];
  };
  const known = [user.subject, minutes(user, 1), minutes(user, 31)];
  for (const question of known) await ask(question);
  link.fault = page(429);
  expect(await Promise.all([...known, { ...user.subject, feature: 'sso' }].map(ask))).toEqual([
    [true, null, true],
    [false, 'service_unavailable', true],
    [false, 'insufficient_credits', true],
    [false, 'service_unavailable', true],
  ]);
});

test('every way to report outdates the cached checks that share an identifier', async () => {
  const [{ billing, link }, user, other] = [connect({ cacheMs: 600_000 }), hub.newUser(), hub.newUser()];
  const seen = async () =>
    (await billing.check({ userEmail: user.email.toUpperCase(), orgId: 'personal' })).usage.voice_minutes;
  await seen();
  await billing.track(minutes(other, 1, { orgId: 'personal' }));
  link.fault = cut;
  expect((await billing.check({ userEmail: user.email.toUpperCase(), orgId: 'personal' })).degraded).toBe(false);
  await billing.track(minutes(user, 1));

  // Each report is overtaken by a check, whose answer must not outlive it.
  link.fault = (url, init) => (url.endsWith('entitlement') ? undefined : seen().then(() => fetch(url, init)));
  const levels = [];
  for (const report of [
    () => billing.flush(),
    () => billing.track(minutes(user, 1)),
    () => billing.consume(minutes(user, 1)),
    () => billing.withHold(minutes(user, 1), () => undefined),
    () => billing.reportBatch({ events: [minutes(user, 1)] }),
    async () => billing.settleHold({ id: (await billing.placeHold(minutes(user, 2))).id, quantity: 1 }),
  ]) {
    await report();
    levels.push(await seen());
  }
  expect(levels).toEqual([1, 2, 3, 4, 5, 6]);
});

test.each([
  [400, false, true],
  [401, false, false],
  [403, false, false],
  [503, true, true],
])('after a %i, a gate is open: %s, and the data stays: %s', async (status, isOpen, stays) => {
  const [{ billing, link }, user] = [connect(), hub.newUser()];
  const resource = new Resource(() => billing.limits(user.subject));
  await new Promise((resolve) => resource.subscribe(resolve));
  const code = { 400: 'invalid_request', 401: 'unauthorized', 403: 'forbidden', 503: 'service_unavailable' }[status];
  link.fault = () => Response.json({ error: code, message: 'No.' }, { status });
  await resource.refresh();
  const { data, error } = resource.read();
  expect([letsThrough({ error }), letsThrough({ data, error }), data !== undefined]).toEqual([isOpen, isOpen, stays]);
});

describe('while the hub is away', () => {
  test.each([{ quantity: 2, set: true }, { quantity: -2 }])('%j waits behind what is queued', async (change) => {
    const [queue, user] = [memoryQueue(), hub.newUser()];
    await queue.add({ id: 'earlier', report: minutes(user, 5) });
    const { billing, link } = connect({ queue });
    expect([await billing.track(minutes(user, 0, change)), link.paths]).toEqual([{ status: 'queued' }, []]);
    expect(await queue.peek(5)).toMatchObject([{ id: 'earlier' }, { report: change }]);
  });

  test("a failed drain is told, and a proxy's 413 for one report blocks no other", async () => {
    const refused = [];
    const [{ billing, link }, user] = [connect({ onRefused: ({ quantity }) => refused.push(quantity) }), hub.newUser()];
    const large = { metadata: { note: 'large' } };
    link.fault = page(502);
    await billing.track(minutes(user, 7, large));
    await billing.track(minutes(user, 4));
    await billing.flush();
    expect(link.errors).toMatchObject([{ status: 502 }]);
    link.fault = (_, { body }) => (body.includes('large') ? page(413)() : undefined);
    expect(await billing.flush()).toEqual({ sent: 1, refused: 1, isEmpty: true });
    expect(await billing.track(minutes(user, 8, large))).toMatchObject({ status: 'refused', error: { status: 413 } });
    expect([refused, await usedBy(user)]).toEqual([[7, 8], 4]);
  });

  test('a check gives the last answer, or else allows, unless it fails closed', async () => {
    const [{ billing, link }, user] = [connect(), hub.newUser()];
    await billing.check({ ...user.subject, feature: 'call_recording' });
    link.fault = () => new Response('<h1>Bad gateway</h1>', { status: 502 });
    expect(await billing.check({ ...user.subject, feature: 'call_recording' })).toMatchObject({
      allowed: false,
      plan: 'free',
      degraded: true,
    });
    expect(await billing.check(hub.newUser().subject)).toMatchObject({ allowed: true, degraded: true });

    const closed = connect({ failClosed: true, timeoutMs: 20 });
    closed.link.fault = (_, { signal }) => once(signal, 'abort').then(cut);
    expect(await closed.billing.check(user.subject)).toMatchObject({ allowed: false, degraded: true });
    await expect(closed.billing.consume(minutes(user, 1))).rejects.toMatchObject({ code: 'service_unavailable' });
  });

  test('a report whose reply is lost counts once, and one that is refused for good blocks no other', async () => {
    const refused = [];
    const [{ billing, link }, user] = [
      connect({ onRefused: (report, { code }) => refused.push([report.quantity, code]) }),
      hub.newUser(),
    ];
    link.fault = loseReply;
    expect([await billing.track(minutes(user, 1)), await billing.consume(minutes(user, 2))]).toEqual([
      { status: 'queued' },
      { degraded: true },
    ]);
    link.fault = cut;
    await billing.track(minutes(user, -1));
    await billing.track(minutes(user, 7, { metadata: { huge: 'x'.repeat(6_000_000) } }));
    await billing.track(minutes(user, 4));
    expect((await billing.flush()).isEmpty).toBe(false);
    link.fault = (_, { body }) =>
      body.length > 5_000_000
        ? Response.json({ error: 'invalid_request', message: 'Too large' }, { status: 413 })
        : undefined;
    expect(await billing.flush()).toEqual({ sent: 3, refused: 2, isEmpty: true });
    expect([await usedBy(user), refused]).toEqual([
      7,
      [
        [-1, 'invalid_request'],
        [7, 'invalid_request'],
      ],
    ]);
  });

  test('nothing is sent before Retry-After', async () => {
    const [{ billing, link }, user] = [connect(), hub.newUser()];
    link.fault = () => new Response('Slow down', { status: 429, headers: { 'retry-after': '600' } });
    await billing.track(minutes(user, 1));
    await billing.track(minutes(user, 1));
    expect([(await billing.flush()).isEmpty, link.paths.length]).toEqual([false, 1]);
  });

  test('the queue drains by itself', async () => {
    const [{ billing, link }, user] = [connect({ background: true }), hub.newUser()];
    link.fault = cut;
    await billing.track(minutes(user, 3));
    await new Promise((resolve) => (link.fault = (url, init) => fetch(url, init).finally(resolve)));
    expect(await usedBy(user)).toBe(3);
  });
});

test.each(['unknown', "another product's"])('a key that is %s is an error, and drops nothing', async (kind) => {
  const [queue, user] = [memoryQueue(), hub.newUser()];
  const { billing } = connect({
    queue,
    apiKey: kind === 'unknown' ? 'bh_test_wrong' : (await hub.issueKey({ products: ['send'] })).key,
  });
  for (const call of [
    () => billing.check(user.subject),
    () => billing.track(minutes(user, 2)),
    () => billing.flush(),
  ]) {
    await expect(call()).rejects.toMatchObject({ status: kind === 'unknown' ? 401 : 403 });
  }
  await connect({ queue }).billing.flush();
  expect(await usedBy(user)).toBe(2);
});

test.each([308, 401, 403, 404])("a %i that is not the hub's is an error, and drops nothing", async (status) => {
  const [{ billing, link }, user] = [connect(), hub.newUser()];
  link.fault = page(status);
  await expect(billing.check(user.subject)).rejects.toMatchObject({ status, wrongUrl: true });
  await expect(billing.track(minutes(user, 2))).rejects.toMatchObject({ wrongUrl: true, queued: true });
  await expect(billing.flush()).rejects.toThrow('Check baseUrl');
  link.fault = null;
  await billing.flush();
  expect(await usedBy(user)).toBe(2);
});

test('with a wrong key, track says that it kept the report, before and after a background drain fails', async () => {
  const [queue, user] = [memoryQueue(), hub.newUser()];
  let onError;
  const told = new Promise((resolve) => (onError = resolve));
  const { billing } = connect({ queue, apiKey: 'bh_test_wrong', background: true, onError });
  await expect(billing.track(minutes(user, 1))).rejects.toMatchObject({ status: 401, queued: true });
  expect(await told).toMatchObject({ status: 401 });
  await expect(billing.track(minutes(user, 2))).rejects.toMatchObject({ status: 401, queued: true });
  await connect({ queue }).billing.flush();
  expect(await usedBy(user)).toBe(3);
});

test('guards answer with the 402 in both styles, and a cache can be passed by', async () => {
  const [{ billing }, user] = [connect({ cacheMs: 600_000 }), hub.newUser()];
  const guards = createGuards(billing, ({ headers }) => ({ userEmail: headers.get?.('user') ?? headers.user }));
  const call = async (guard, headers = { user: user.email }) => {
    const response = await guard((_, more) => Response.json(more))(
      new Request('http://talk.test', { headers }),
      'served',
    );
    return [response.status, await response.json()];
  };
  expect(await call(guards.requireUnderLimit('voice_minute', { quantity: 31 }))).toMatchObject([
    402,
    {
      error: 'insufficient_credits',
      requiredAmount: 0.04,
      currentBalance: 0,
      creditsUrl: expect.stringContaining(hub.url),
    },
  ]);
  expect(await call(guards.requirePlan('team'))).toMatchObject([
    402,
    { error: 'subscription_required', requiredPlan: 'team', upgradeUrl: expect.any(String) },
  ]);
  expect((await call(guards.requirePlan('free'), {}))[0]).toBe(401);

  const middleware = guards.requireFeature('call_recording', { live: true });
  const server = createServer((request, response) => middleware(request, response, () => response.end('{}')));
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const status = async () =>
    (await fetch(`http://127.0.0.1:${server.address().port}`, { headers: { user: user.email } })).status;
  expect(await status()).toBe(402);
  await user.give('team');
  expect([await status(), (await call(guards.requirePlan('team')))[0]]).toEqual([200, 402]);
  expect(await call(guards.requirePlan('team', { live: true }))).toEqual([200, 'served']);
});

test("verifyWebhook takes the hub's delivery, and refuses a changed or an old one", async () => {
  const receiver = await Receiver.start();
  const { id, secret } = await ok(
    hub.admin.post('/api/admin/webhook-endpoints', { url: receiver.url, events: ['webhook.test'] }),
  );
  await ok(hub.admin.post(`/api/admin/webhook-endpoints/${id}/test`, { type: 'credits.low' }));
  await receiver.received(1).finally(() => receiver.close());
  const [{ body, headers }] = receiver.requests;
  expect(await verifyWebhook({ secret, body: await buffer([body]), headers: new Headers(headers) })).toMatchObject({
    type: 'credits.low',
  });
  await expect(verifyWebhook({ secret, body: `${body} `, headers })).rejects.toThrow('No signature matches');
  await expect(verifyWebhook({ secret, body, headers: { ...headers, 'webhook-timestamp': '1' } })).rejects.toThrow(
    'too old',
  );
});

test('the mock keeps limits and features without a hub', async () => {
  const billing = createBillingClient({ product: 'talk', mock: { limits: { voice_minute: 10 }, features: [] } });
  const user = hub.newUser();
  await billing.withHold(minutes(user, 10, { idempotencyKey: 'call-1' }), ({ used }) => used(8));
  expect(await billing.track(minutes(user, 8, { idempotencyKey: 'call-1' }))).toMatchObject({ duplicate: true });
  await expect(billing.consume(minutes(user, 3))).rejects.toMatchObject({ code: 'limit_exceeded' });
  expect(await billing.check({ ...user.subject, feature: 'sso' })).toMatchObject({
    allowed: false,
    remaining: { voice_minute: 2 },
  });
});

test('a file queue is shared, keeps its order, and sets a damaged entry aside', async () => {
  const folder = join(newFolder(), 'queue');
  const [writer, reader] = [fileQueue(folder), fileQueue(folder)];
  await times(3, (n) => writer.add({ id: `id-${n}`, report: { quantity: n } }));
  writeFileSync(join(folder, readdirSync(folder).sort()[0]), '{"id":');
  expect((await reader.peek(5)).map(({ id }) => id)).toEqual(['id-1', 'id-2']);
  await reader.remove(['id-1']);
  expect(await writer.peek(5)).toMatchObject([{ id: 'id-2' }]);
});

test('500 reports that are tracked while the hub is stopped survive kill -9, and count in their own month', async () => {
  const user = hub.newUser();
  const env = {
    HUB_URL: hub.url,
    HUB_KEY: hub.productKey,
    QUEUE: join(newFolder(), 'queue'),
    USER_EMAIL: user.email,
    NOW,
  };
  const product = (task) => new CliProcess([task], { script: join(ROOT, 'test/client/product.js'), env });
  await hub.process.stop();
  const first = product('track');
  await first.printed(/tracked/);
  await first.stop('SIGKILL');

  await hub.restart();
  await hub.moveTo(`${YEAR}-02-02T00:00:00Z`);
  expect(await Promise.all([product('flush').exited, product('flush').exited])).toEqual([0, 0]);
  const sql =
    "SELECT to_char(period_start AT TIME ZONE 'UTC', 'MM') AS month, used FROM usage_counters WHERE account_id = $1";
  expect(await hub.sql(sql, [await user.accountId()])).toEqual([{ month: '01', used: '500000000' }]);
});
