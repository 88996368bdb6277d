import { ok } from '../support/api-client.js';
import { times, useHub } from '../support/hub.js';
import { faultIn } from '../support/refusals.js';

const hub = useHub();

const BATCH = '/api/billing/usage/batch';
const calls = (user, more = {}) => ({ ...user?.subject, product: 'talk', usageType: 'api_call', quantity: 1, ...more });
const meter = async (events, client = hub.backend) => (await ok(client.post(BATCH, { events }))).results;
const used = async (user) => (await user.entitlement('talk')).usage.api_calls;

test('reports are metered and answered in order, each for its own subject', async () => {
  const [first, second] = [await hub.user({ credits: 0.002 }), hub.newUser()];
  const events = [calls(first, { quantity: 1000 }), calls(second), calls(first), calls(first), calls(second)];
  expect(await meter(events)).toMatchObject([
    { newUsage: 1000, chargedCredits: 0 },
    { newUsage: 1 },
    { newUsage: 1001, chargedCredits: 0.002, creditsRemaining: 0 },
    { success: false, status: 402, error: 'insufficient_credits', requiredAmount: 0.002 },
    { newUsage: 2 },
  ]);
});

test('a malformed or forbidden report affects only itself', async () => {
  const user = hub.newUser();
  const talk = hub.withKey((await hub.issueKey({ products: ['talk'] })).key);
  const faults = [{ quantity: 'many' }, { userEmail: 'nobody' }, { usageType: 'email_send' }, { idempotencykey: 'a' }];
  const bad = [null, 7, calls(), ...faults.map((fault) => calls(user, fault))];
  const results = await meter([calls(user), ...bad, calls(user, { product: 'send' }), calls(user)], talk);
  expect(results.map(({ error }) => error)).toEqual([
    ...[undefined, ...bad.map(() => 'invalid_request')],
    ...['forbidden', undefined],
  ]);
  expect(await used(user)).toBe(2);
});

test('one user under several names is one account, still in order', async () => {
  const user = hub.newUser({ userId: 'batch-names' });
  const names = [{ userId: null }, { userEmail: user.email.toUpperCase() }, {}, { orgId: 'personal' }];
  const results = await meter(names.map((name) => calls(user, name)));
  expect(results.map(({ newUsage }) => newUsage)).toEqual([1, 2, 3, 4]);
});

test("reports that name nobody are about the request's subject", async () => {
  const user = hub.newUser();
  await meter([calls(), calls()], hub.backend.with({ 'x-user-email': user.email }));
  expect(await used(user)).toBe(2);
});

test("the batch's own key makes it safe to send again", async () => {
  const user = hub.newUser();
  await times(3, () => meter([calls(user), calls(user)], hub.backend.with({ 'idempotency-key': 'night-1' })));
  expect(await used(user)).toBe(2);
});

test('a batch may be empty or hold 1,000 new users, but not 1,001 reports', async () => {
  expect(await meter([])).toEqual([]);
  const events = Array.from({ length: 1000 }, () => calls(hub.newUser()));
  expect((await meter(events)).filter(({ newUsage }) => newUsage === 1)).toHaveLength(1000);
  expect(await hub.backend.post(BATCH, { events: [...events, events[0]] })).toMatchObject(faultIn('events'));
});

test('batches that take the same accounts in opposite orders all succeed', async () => {
  const users = await times(10, () => hub.newUser());
  await times(10, (n) => meter((n % 2 ? users : users.toReversed()).map((user) => calls(user))));
  expect(await Promise.all(users.map(used))).toEqual(users.map(() => 10));
});

describe.each([
  ['NUL', 'a\u0000b'],
  ['half a surrogate pair', 'a\ud83db'],
])('%s in one report among 50', (_, text) => {
  const among50 = (user, odd) => Array.from({ length: 51 }, (_, n) => calls(user, n === 25 ? odd : {}));

  test('in its metadata, all are recorded, at once or in a batch', async () => {
    const user = hub.newUser();
    const metadata = { [text]: [text] };
    await Promise.all(among50(user, { metadata }).map((report) => ok(user.post('/usage', report))));
    await meter(among50(user, { metadata }));
    expect(await used(user)).toBe(102);
    const sql = 'SELECT metadata FROM usage_events WHERE account_id = $1 AND metadata IS NOT NULL';
    const rows = await hub.sql(sql, [await user.accountId()]);
    expect(rows.map((row) => JSON.parse(row.metadata))).toEqual([metadata, metadata]);
  });

  test.each(['idempotencyKey', 'userId', 'orgId', 'product', 'usageType'])('in its %s, the 50 are', async (field) => {
    const user = hub.newUser();
    const results = await meter(among50(user, { [field]: text }));
    expect(results[25]).toMatchObject({ status: 400, details: [{ field }] });
    expect(await used(user)).toBe(50);
  });
});
