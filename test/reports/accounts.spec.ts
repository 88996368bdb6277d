import { dashboardUrl } from '../../dist/reports/accounts/account-records.js';
import { ok } from '../support/api-client.js';
import { useHub } from '../support/hub.js';
import { newOrg } from '../support/org.js';

const hub = useHub({ env: { SANDBOX_START: '2021-03-10T12:00:00Z' }, startAt: null });
const read = (path, query?) => ok(hub.admin.get(`/api/admin${path}`, query));
const names = async (query) => (await read('/accounts', query)).data.map(({ name }) => name);

async function allPages(path, query) {
  const items = [];
  for (let cursor; cursor !== null;) {
    const page = await read(path, { ...query, cursor });
    items.push(...page.data);
    cursor = page.nextCursor;
  }
  return items;
}

test('the session names the caller, and a clock that began at SANDBOX_START', async () => {
  expect(await read('/session')).toMatchObject({
    operator: { kind: 'key', name: 'ADMIN_API_KEY' },
    mode: 'sandbox',
    now: expect.stringMatching(/^2021-03-10T12:0/),
  });
});

test('one search finds users and organisations, by a part of a name, a whole id or a plan', async () => {
  const user = hub.newUser({ userEmail: 'found_1@example.com', userId: 'sub-77' });
  await user.subscribe('early_adopter');
  await hub.newUser({ userEmail: 'foundx1@example.com' }).grant(3);
  await ok(hub.admin.post('/api/admin/orgs', { ...user.subject, name: 'Lost & FOUND' }));
  const id = await user.accountId();
  const { stripe } = await read(`/accounts/${id}`);

  const all = ['Lost & FOUND', 'foundx1@example.com', 'found_1@example.com'];
  expect(await names({ search: ' Found' })).toEqual(all);
  expect((await allPages('/accounts', { search: 'found', limit: 1 })).map(({ name }) => name)).toEqual(all);
  expect(await names({ search: 'found', kind: 'org' })).toEqual(['Lost & FOUND']);
  for (const search of ['found_1', 'sub-77', id, stripe.customerId])
    expect(await names({ search })).toEqual([user.email]);
  expect((await read('/accounts', { plan: 'early_adopter', planVersion: 1 })).data).toMatchObject([
    { id, kind: 'user', plans: [{ plan: 'early_adopter', planVersion: 1, status: 'active' }] },
  ]);
  expect(await names({ plan: 'early_adopter', planVersion: 2 })).toEqual([]);
  expect((await hub.admin.get('/api/admin/accounts', { cursor: '7' })).status).toBe(400);
});

test('an organisation is found by its name as it is written', async () => {
  const name = 'Åcme™ Nº1';
  await newOrg(hub, { name });
  expect(await names({ search: name })).toEqual([name]);
});

test("the link to Stripe leads to the dashboard of the hub's mode", () => {
  expect(['live', 'test', 'sandbox'].map((mode) => dashboardUrl(mode, 'cus_1'))).toEqual([
    'https://dashboard.stripe.com/customers/cus_1',
    'https://dashboard.stripe.com/test/customers/cus_1',
    null,
  ]);
});

test('an operator names an account by its id, whichever account is its default', async () => {
  const org = await newOrg(hub);
  await ok(hub.backend.put('/api/billing/default-account', { userEmail: org.owner.email, orgId: org.id }));
  const [{ id: accountId }] = (await read('/accounts', { search: org.owner.email })).data;
  const grant = (more) => hub.admin.post('/api/admin/credits', { accountId, amount: 5, reason: 'Test', ...more });
  await ok(grant());
  await ok(hub.admin.post('/api/admin/subscriptions', { accountId, plan: 'early_adopter' }));
  await ok(hub.admin.put('/api/admin/overrides', { accountId, product: 'talk', limits: { voice_minutes: 7 } }));

  expect(await read(`/accounts/${accountId}`)).toMatchObject({
    kind: 'user',
    stripe: null,
    credits: { balance: 5 },
    deals: [{ product: 'talk' }],
    products: { talk: { plan: 'early_adopter', limits: { voice_minutes: 7 } } },
  });
  expect(await read(`/accounts/${org.id}`)).toMatchObject({ kind: 'org', user: null, credits: { balance: 0 } });
  expect((await read('/audit', { accountId })).data).toHaveLength(3);
  expect((await grant({ orgId: org.id })).status).toBe(400);
  await ok(hub.admin.delete(`/api/admin/orgs/${org.id}`));
  expect((await grant({ accountId: org.id })).status).toBe(404);
  expect((await read(`/accounts/${org.id}`)).closedAt).not.toBeNull();
});

test('the timeline explains each charge by the terms of its moment, and deposits say what can be refunded', async () => {
  const user = hub.newUser();
  await user.deposit(25);
  const accountId = await user.accountId();
  await user.report('talk', 'voice_minute', 32, { metadata: { room: '<b>' } });
  const { now: earlier } = await read('/session');
  const deal = { accountId, product: 'talk', rates: { voice_minutes: 0.01 } };
  await hub.advance({ hours: 2 });
  await ok(hub.admin.put('/api/admin/overrides', deal));
  await user.report('talk', 'voice_minute', 5);
  await user.report('talk', 'voice_minute', 1, { timestamp: earlier });
  const [deposit] = (await read(`/accounts/${accountId}/deposits`)).data;
  await ok(hub.admin.post('/api/admin/refunds', { transactionId: deposit.id, amount: 10 }));
  await user.subscribe('team');
  await user.report('talk', 'voice_minute', 5010);

  const path = `/accounts/${accountId}/timeline`;
  const charges = (await read(path, { topic: 'usage' })).data.filter(({ report }) => report);
  const flat = (price) => ({ tiers: [{ price }] });
  expect(charges).toMatchObject([
    { transaction: null, report: { accrued: 0.1, overage: 10, plan: 'team', limit: 5000, rate: flat(0.01) } },
    { transaction: { amount: -0.04 }, report: { timestamp: earlier, rate: flat(0.04), isDeal: false } },
    { transaction: { amount: -0.05 }, report: { overage: 5, rate: flat(0.01), isDeal: true } },
    { report: { quantity: 32, overage: 2, limit: 30, plan: 'free', charged: 0.08, metadata: { room: '<b>' } } },
  ]);
  const { data: whole } = await read(path);
  expect(whole.map(({ event, transaction }) => event?.type ?? transaction?.kind)).toEqual(
    expect.arrayContaining(['customer.created', 'deposit', 'refund', 'payment.succeeded', 'subscription.created']),
  );
  expect(await allPages(path, { limit: 2 })).toEqual(whole);
  const credits = (await read(path, { topic: 'credits' })).data;
  expect(credits.map(({ transaction }) => transaction.kind)).toEqual(['refund', 'deposit']);
  expect((await read(`/accounts/${accountId}/deposits`)).data).toMatchObject([
    { amount: 25, refunded: 10, refundable: 15 },
  ]);
  expect((await read(`/accounts/${accountId}/invoices`)).data.map(({ total }) => total)).toEqual([29, 25]);

  const move = (from, to) => hub.sql('UPDATE usage_events SET id = $2 WHERE id = $1', [from, to]);
  await move(charges[3].id, accountId);
  const withoutReport = (await read(path)).data.find(({ id }) => id === charges[3].id);
  await move(accountId, charges[3].id);
  expect(withoutReport).toMatchObject({ transaction: { amount: -0.08, meter: 'voice_minutes' }, report: null });
});

test("the figures by month are those of each month's report", async () => {
  await hub.moveTo('2021-04-02T00:00:00Z');
  await hub.newUser().subscribe('early_adopter', { interval: 'year' });
  const { months } = await read('/stats/months', { count: 3 });
  expect(months.map(({ month, mrr }) => [month, mrr.closing])).toEqual([
    ['2021-02', 0],
    ['2021-03', 48],
    ['2021-04', 63.833333],
  ]);
  expect((await read('/stats/usage')).usage).toMatchObject([{ day: '2021-03-10', product: 'talk', reports: 4 }]);
  expect((await read('/stats/usage', { days: 7 })).usage).toEqual([]);
  for (const figures of months) {
    expect(await read('/reports/subscriptions', { month: figures.month })).toMatchObject(figures);
  }
});
