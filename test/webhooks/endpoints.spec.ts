import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ok } from '../support/api-client.js';
import { eventFaults, openApi } from '../support/api-contract.js';
import { times, useHub } from '../support/hub.js';
import { CliProcess, ROOT } from '../support/process.js';
import { Receiver } from '../support/receiver.js';
import { faultIn, refusal } from '../support/refusals.js';
import { ENDPOINTS, useEndpoints } from './subscribe.js';

const hub = useHub();
const subscribe = useEndpoints(hub);
const typesOf = (events) => events.map(({ type }) => type);

test("a receiver verifies an account's events, and learns whom they are about", async () => {
  await hub.user({ credits: 1 });
  const endpoint = await subscribe();
  const user = hub.newUser({ userId: 'user_é1' });
  await user.deposit(10);
  const events = await endpoint.events();
  expect(typesOf(events)).toEqual([
    ...['customer.created', 'checkout.created', 'credits.added', 'checkout.completed'],
    ...['invoice.created', 'payment.succeeded', 'invoice.paid'],
  ]);
  expect(events.map(({ sequence }) => sequence)).toEqual([1, 2, 3, 4, 5, 6, 7]);
  const id = await user.accountId();
  expect(events[2].data).toMatchObject({
    accountId: id,
    user: { id, userId: 'user_é1', email: user.email },
    org: null,
    kind: 'deposit',
    amount: 10,
    balance: 10,
    currency: 'usd',
  });
  expect(endpoint.receiver.requests.map(({ headers }) => headers['webhook-id']).sort()).toEqual(
    events.map((event) => event.id).sort(),
  );
});

test('what is refused or rolled back is not announced', async () => {
  const user = await hub.user({ plan: 'early_adopter' });
  const endpoint = await subscribe();
  expect((await user.tryReport('talk', 'voice_minute', 1001)).status).toBe(402);
  expect((await user.tryGive('team')).status).toBe(409);
  expect(await endpoint.events()).toEqual([]);
});

test('endpoints filter by type and by product, and events of the whole account reach every product', async () => {
  const credits = await subscribe({ events: ['credits.*'] });
  const talk = await subscribe({ products: ['Talk'], events: ['usage.threshold_reached', 'credits.added'] });
  const user = await hub.user({ credits: 0.04 });
  await user.report('send', 'email_send', 300);
  await user.report('talk', 'voice_minute', 31);
  expect(typesOf(await credits.events())).toEqual(['credits.added', 'credits.depleted']);
  expect((await talk.events()).map(({ data }) => data.product ?? data.kind)).toEqual(['grant', 'talk', 'talk', 'talk']);
});

test('alerts fire once for each crossing, on two replicas at once, and again in a new period', async () => {
  const replica = await hub.replica();
  const endpoint = await subscribe({ events: ['usage.*', 'credits.low', 'credits.depleted'] });
  const user = await hub.user({ credits: 1.2 });
  const report = { ...user.subject, product: 'talk', usageType: 'voice_minute', quantity: 1, allowDebt: true };
  await times(70, (n) => ok((n % 2 ? hub : replica).backend.post('/api/billing/usage', report)));
  await replica.process.stop();
  await user.grant(1.4);
  await user.report('talk', 'voice_minute', 1);
  await hub.advance({ days: 31 });
  await user.report('talk', 'voice_minute', 24);
  const seen = (await endpoint.events()).map(({ type, data }) => data.percent ?? type);
  expect(seen).toEqual([80, 90, 100, 'credits.low', 'credits.depleted', 'credits.low', 80]);
});

test('a test event of any type passes the filters, is marked, and has the documented shape', async () => {
  const endpoint = await subscribe({ events: ['customer.updated'] });
  const types = Object.keys(openApi.webhooks);
  for (const type of [undefined, ...types]) await endpoint.test(type);
  const events = await endpoint.events();
  expect(typesOf(events).sort()).toEqual(['webhook.test', ...types].sort());
  expect(events.map((event) => [event.test, eventFaults(event)])).toEqual(events.map(() => [true, null]));
});

test('during a rotation both secrets verify, and after it only the new one', async () => {
  const endpoint = await subscribe();
  const { receiver } = endpoint;
  const { secret } = await ok(hub.admin.post(`${endpoint.path}/rotate`, { overlapSeconds: 3600 }));
  await endpoint.test();
  expect(await endpoint.events()).toEqual(receiver.events(secret));
  await hub.advance({ minutes: 61 });
  await endpoint.test();
  await hub.settle();
  expect(receiver.events(secret)).toHaveLength(2);
  expect(() => receiver.events(endpoint.secret, receiver.requests.slice(1))).toThrow('No matching signature');
  expect(JSON.stringify(await ok(hub.admin.get(ENDPOINTS))) + hub.process.stdout).not.toContain('whsec_');
});

test('a disabled endpoint gets nothing, and a replay brings what it missed', async () => {
  const since = await hub.advance({ minutes: 1 });
  const endpoint = await subscribe({ events: ['credits.added'] });
  const user = await hub.user({ credits: 1 });
  await hub.settle();
  expect(await endpoint.edit({ enabled: false })).toMatchObject({ enabled: false, disabledReason: 'operator' });
  await user.grant(2);
  expect(await endpoint.events()).toHaveLength(1);
  expect(await hub.admin.post(`${endpoint.path}/replay`, { since })).toMatchObject(refusal(409, 'conflict'));

  await endpoint.edit({ enabled: true });
  expect(await ok(hub.admin.post(`${endpoint.path}/replay`, { since }))).toEqual({ queued: 2 });
  const [first, again, missed] = await endpoint.events();
  expect([again, missed.data.amount]).toEqual([first, 2]);
});

test('an edit changes only what it names, and a deleted endpoint is gone', async () => {
  const endpoint = await subscribe({ events: ['credits.*'], description: 'Talk' });
  expect(await endpoint.edit({ products: ['talk'] })).toMatchObject({ events: ['credits.*'], description: 'Talk' });
  await endpoint.test();
  await hub.settle();
  await ok(hub.admin.delete(endpoint.path));
  await hub.user({ credits: 1 });
  expect(await endpoint.events()).toHaveLength(1);
  expect(await hub.admin.get(`${endpoint.path}/deliveries`)).toMatchObject(refusal(404, 'not_found'));
});

test.each([
  [{ events: ['credit.low'] }, 'events.0'],
  [{ events: ['*.low'] }, 'events.0'],
  [{ products: ['tlak'] }, 'products'],
  [{ url: 'ftp://127.0.0.1/hook' }, 'url'],
])('%j is refused', async (terms, field) => {
  expect(await hub.admin.post(ENDPOINTS, { url: hub.url, ...terms })).toMatchObject(faultIn(field));
});

test('an operator lists events by user, type, product and time, in pages', async () => {
  const user = await hub.user({ credits: 1 });
  const from = await hub.advance({ minutes: 1 });
  await user.report('talk', 'voice_minute', 24);
  await user.report('send', 'email_send', 240);
  const list = (query) => ok(hub.admin.get('/api/admin/events', { userEmail: user.email, ...query }));
  expect(typesOf((await list({ to: from.toISOString() })).data)).toEqual(['credits.added', 'customer.created']);
  expect((await list({ type: 'usage.*', product: 'send' })).data).toMatchObject([{ data: { meter: 'email_sends' } }]);
  const { data, nextCursor: cursor } = await list({ limit: 3 });
  expect(await list({ cursor })).toMatchObject({ data: [{ sequence: 1 }], nextCursor: null });
  expect(await ok(hub.admin.get(`/api/admin/events/${data[0].id}`))).toEqual(data[0]);
  expect((await list({ userEmail: 'nobody@example.com' })).data).toEqual([]);
});

test('listen prints new events, and forwards them signed with the secret that it shows', async () => {
  await hub.user({ credits: 7 });
  const receiver = await Receiver.start();
  const args = ['listen', '--forward', receiver.url, '--events', 'credits.*'];
  const listener = new CliProcess(args, { env: hub.processEnv, cwd: hub.folder });
  try {
    const [, secret] = await listener.printed(/(whsec_\S+)\nWaiting/);
    await hub.user({ credits: 3 });
    await listener.printed(/credits\.added .*"amount":3.*\n {2}forwarded: 200/);
    expect(receiver.events(secret)).toMatchObject([{ type: 'credits.added', data: { amount: 3 } }]);
  } finally {
    receiver.close();
    expect(await listener.stop('SIGINT')).toBe(0);
  }
});

test("the manual's receiver takes a delivery, and the manual lists every type of event", async () => {
  const script = join(ROOT, 'examples/webhook-receiver.js');
  const manual = readFileSync(join(ROOT, 'docs/events.md'), 'utf8');
  expect(manual).toContain(readFileSync(script, 'utf8'));
  expect(Object.keys(openApi.webhooks).filter((type) => !manual.includes(`\`${type}\``))).toEqual([]);

  const endpoint = await subscribe();
  const example = new CliProcess([], { script, env: { WEBHOOK_SECRET: endpoint.secret } });
  try {
    const [, port] = await example.printed(/port (\d+)/);
    await endpoint.edit({ url: `http://127.0.0.1:${port}` });
    await endpoint.test('credits.low');
    await hub.settle();
    expect(await endpoint.deliveries()).toMatchObject([{ status: 'succeeded' }]);
    await example.printed(/credits\.low pat@example\.com/);
  } finally {
    await example.stop();
  }
});
