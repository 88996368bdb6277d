import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { ok } from '../support/api-client.js';
import { ADMIN_KEY, times, useHub } from '../support/hub.js';
import { faultIn, refusal } from '../support/refusals.js';

const hub = useHub();

const KEYS = '/api/admin/keys';
const check = (client, product = 'talk') =>
  client.post('/api/billing/entitlement', { userEmail: 'pat@example.com', product });
const statusOf = async (key, on = hub) => (await check(on.withKey(key))).status;
const talkKey = (more = {}) => hub.issueKey({ products: ['talk'], ...more });
const rotate = (id, overlapSeconds) => hub.admin.post(`${KEYS}/${id}/rotate`, { overlapSeconds });

test('a key is shown once, and is in no table, list or log', async () => {
  const { id, key } = await talkKey();
  expect(key).toMatch(/^bh_test_\w{32,}$/);
  expect(await statusOf(key)).toBe(200);
  const listed = JSON.stringify(await ok(hub.admin.get(KEYS)));
  expect(listed).toContain(id);
  const tables = await hub.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
  const stored = await hub.sql(tables.map(({ tablename }) => `SELECT t::text FROM ${tablename} t`).join(' UNION ALL '));
  const everything = [listed, JSON.stringify(stored), hub.process.stdout, hub.process.stderr].join();
  expect([key.slice(8), ADMIN_KEY].filter((secret) => everything.includes(secret))).toEqual([]);
});

test('it works in either header, and nothing else does', async () => {
  const { id, key } = await talkKey();
  expect((await check(hub.anonymous.with({ authorization: `Bearer ${key}` }))).status).toBe(200);
  const [{ secret_hash: hash }] = await hub.sql('SELECT secret_hash FROM api_keys WHERE id = $1', [id]);
  for (const wrong of ['', key.slice(0, -1), key.toUpperCase(), hash, id]) {
    expect(await check(hub.withKey(wrong))).toMatchObject(refusal(401, 'unauthorized'));
  }
});

test('a live key on a test hub is told so', async () => {
  const live = (await talkKey()).key.replace('test', 'live');
  expect(await check(hub.withKey(live))).toMatchObject({
    status: 401,
    body: { message: expect.stringMatching(/bh_test_/) },
  });
  expect(await hub.admin.post(KEYS, { name: 'Live', products: ['talk'], key: live })).toMatchObject(faultIn('key'));
});

test('a product key works for its products only, and an admin key for all', async () => {
  const client = hub.withKey((await hub.issueKey({ products: ['Talk', 'doc'] })).key);
  const send = { userEmail: 'pat@example.com', product: 'SEND' };
  const answers = await Promise.all([
    check(client, 'send'),
    client.get('/api/billing/limits', send),
    client.post('/api/billing/usage', { ...send, usageType: 'api_call', quantity: 1 }),
  ]);
  expect(answers).toMatchObject(answers.map(() => refusal(403, 'forbidden')));
  expect((await check(client, 'doc')).status).toBe(200);
  expect((await check(hub.withKey((await hub.issueKey({ admin: true })).key), 'send')).status).toBe(200);
});

test('a product key buys and manages only plans that cover one of its products', async () => {
  const user = hub.newUser();
  const talk = hub.withKey((await talkKey()).key).with({ 'x-user-email': user.email });
  const [doc, family] = [await user.give('doc_lifetime'), await user.give('early_adopter')];
  const act = ({ id }, action, body?) => talk.post(`/api/billing/subscriptions/${id}/${action}`, body);
  const answers = await Promise.all([
    talk.post('/api/billing/checkout', { plan: 'doc_lifetime', returnUrl: 'http://localhost:3000' }),
    ...['cancel', 'restore', 'pause', 'resume'].map((action) => act(doc, action)),
    ...['preview', 'change'].flatMap((action) => [
      act(doc, action, { plan: 'team' }),
      act(family, action, { plan: 'doc_lifetime' }),
    ]),
  ]);
  expect(answers).toMatchObject(answers.map(() => refusal(403, 'forbidden')));
  expect((await ok(talk.get('/api/billing/account'))).products).toEqual(['talk']);
  expect((await ok(act(family, 'cancel', { immediately: true, idempotencyKey: 'a' }))).status).toBe('canceled');
});

test.each([
  [{}, 'products'],
  [{ products: [] }, 'products'],
  [{ products: ['tlak'] }, 'products'],
  [{ products: ['talk'], admin: true }, 'products'],
  [{ products: ['talk'], key: 'short' }, 'key'],
  [{ admin: true, key: 'a'.repeat(23) }, 'key'],
])('a key with %j is a fault in %s', async (terms, field) => {
  expect(await hub.admin.post(KEYS, { name: 'Test', ...terms })).toMatchObject(faultIn(field));
});

test('a secret that is in use can be adopted, but only once, even after it is revoked', async () => {
  const key = `legacy-${randomUUID()}`;
  expect(await statusOf(key)).toBe(401);
  const { id } = await talkKey({ key });
  expect(await statusOf(key)).toBe(200);
  await ok(hub.admin.delete(`${KEYS}/${id}`));
  expect(await hub.admin.post(KEYS, { name: 'Again', admin: true, key })).toMatchObject(refusal(409, 'conflict'));
  expect(await statusOf(key)).toBe(401);
});

test('after a rotation both keys work until the overlap ends, with the same rights', async () => {
  const old = await talkKey({ allowDebt: true });
  const next = await ok(rotate(old.id, 3600));
  expect(next).toMatchObject({ products: ['talk'], allowDebt: true, admin: false });
  const statuses = () => Promise.all([statusOf(old.key), statusOf(next.key)]);
  await hub.advance({ minutes: 58 });
  expect(await statuses()).toEqual([200, 200]);
  await hub.advance({ minutes: 2 });
  expect(await statuses()).toEqual([401, 200]);
});

test('of rotations at once one succeeds, and without an overlap the old key stops at once', async () => {
  const { id, key } = await talkKey();
  await statusOf(key);
  expect((await times(4, () => rotate(id, 0))).map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
  expect(await statusOf(key)).toBe(401);
});

test('a revoked key stops at once here, and soon on a replica that has seen it', async () => {
  const { id, key } = await talkKey();
  const replica = await hub.replica();
  try {
    expect([await statusOf(key), await statusOf(key, replica)]).toEqual([200, 200]);
    await ok(hub.admin.delete(`${KEYS}/${id}`));
    expect(await statusOf(key)).toBe(401);
    while ((await statusOf(key, replica)) === 200) await pause(20);
    expect(await statusOf(key, replica)).toBe(401);
  } finally {
    await replica.process.stop();
  }
  expect(await rotate(id, 60)).toMatchObject(refusal(409, 'conflict'));
});

test('an unknown key cannot be rotated or revoked', async () => {
  for (const id of [randomUUID(), 'none']) {
    expect(await rotate(id, 0)).toMatchObject(refusal(404, 'not_found'));
    expect(await hub.admin.delete(`${KEYS}/${id}`)).toMatchObject(refusal(404, 'not_found'));
  }
});
