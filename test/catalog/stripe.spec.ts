import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { ok } from '../support/api-client.js';
import { times, useHub } from '../support/hub.js';
import { ROOT } from '../support/process.js';
import { Finance } from '../support/stripe.js';
import { useEndpoints } from '../webhooks/subscribe.js';

const START = readFileSync(join(ROOT, 'catalog.yaml'), 'utf8');
const hub = useHub({ catalog: START });
const finance = new Finance(hub);
const subscribe = useEndpoints(hub);
const catalog = parse(START);

const overview = () => ok(hub.admin.get('/api/admin/catalog'));
const product = (plan) => ok(finance.get(`/products/billing_hub_${plan}`));
const lookupKeys = async () => (await finance.list('/prices')).map(({ lookup_key }) => lookup_key).sort();
const migrate = (body) => ok(hub.admin.post('/api/admin/catalog/migrate', body));
const paidBy = async (user) =>
  (await finance.listFor(user, '/invoices')).map(({ amount_paid }) => amount_paid).reverse();

async function apply(change) {
  change(catalog.plans);
  writeFileSync(join(hub.folder, 'catalog.yaml'), stringify(catalog));
  const run = await hub.cli('catalog', 'apply');
  await overview();
  return run;
}

test('a start makes the products and prices', async () => {
  expect(await lookupKeys()).toEqual([
    ...['doc_lifetime_once_v1_19900usd', 'early_adopter_month_v1_1900usd', 'early_adopter_year_v1_19000usd'],
    ...['team_month_v1_2900usd', 'team_year_v1_29000usd'],
  ]);
  expect((await finance.list('/products')).map(({ name }) => name).sort()).toEqual([
    'Doc Lifetime',
    'Early Adopter',
    'Team',
  ]);
});

test('a change is announced, and reaches Stripe after an outage', async () => {
  const endpoint = await subscribe({ events: ['catalog.*'], products: ['talk'] });
  await hub.faults({ api: { status: 403, count: 1000 } });
  const run = await apply((plans) => (plans.doc_lifetime.name = 'Doc Forever'));
  expect(run).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('The catalog is in force, but Stripe lacks'),
  });
  expect(run.stdout).toContain('Stripe: rename the product of doc_lifetime ("Doc Forever").');
  expect((await overview()).isInStripe).toBe(false);
  await hub.faults({ api: { count: 0 } });
  await hub.advance({ minutes: 20 });
  expect([(await product('doc_lifetime')).name, (await overview()).isInStripe]).toEqual(['Doc Forever', true]);
  expect(await lookupKeys()).toContain('doc_lifetime_once_v2_19900usd');

  const { data: events } = await ok(hub.admin.get('/api/admin/events', { type: 'catalog.updated' }));
  expect(events.map(({ data }) => data)).toEqual([
    {
      accountId: null,
      user: null,
      org: null,
      revision: 2,
      changed: ['plans.doc_lifetime.name'],
      newVersions: [{ plan: 'doc_lifetime', version: 2 }],
      retiredPlans: [],
    },
  ]);
  expect(endpoint.receiver.requests.map(({ body }) => JSON.parse(body))).toEqual(events);
});

test("a retired plan's product is archived when its last subscriber leaves, and restored with the plan", async () => {
  const { id } = await hub.newUser().subscribe('doc_lifetime');
  const entry = catalog.plans.doc_lifetime;
  await apply((plans) => delete plans.doc_lifetime);
  await hub.settle();
  expect((await overview()).plans.at(-1)).toMatchObject({ key: 'doc_lifetime', retired: true, subscribers: 1 });
  expect((await product('doc_lifetime')).active).toBe(true);
  await ok(hub.admin.delete(`/api/admin/subscriptions/${id}`));
  await hub.settle();
  expect((await product('doc_lifetime')).active).toBe(false);
  await apply((plans) => (plans.doc_lifetime = entry));
  expect((await product('doc_lifetime')).active).toBe(true);
});

test('a migration moves every kind of subscriber once, and goes on after a failure', async () => {
  const [yearly, monthly, leaving, arriving, dealt] = await times(5, () => hub.newUser());
  await yearly.subscribe('early_adopter', { interval: 'year' });
  for (const user of [monthly, leaving, dealt]) await user.subscribe('early_adopter');
  await leaving.do('cancel');
  await arriving.subscribe('team');
  await arriving.do('change', { plan: 'early_adopter' });
  const given = await hub.user({ plan: 'early_adopter' });
  const deal = await ok(
    finance.post('/prices', {
      product: 'billing_hub_early_adopter',
      currency: 'usd',
      unit_amount: 500,
      recurring: { interval: 'month' },
    }),
  );
  const [{ id, items }] = await finance.listFor(dealt, '/subscriptions');
  await ok(
    finance.post(`/subscriptions/${id}`, {
      items: [{ id: items.data[0].id, price: deal.id }],
      proration_behavior: 'none',
    }),
  );
  await monthly.report('talk', 'voice_minute', 100);
  await apply(({ early_adopter: plan }) => {
    plan.price = { month: 25 };
    plan.products.talk.limits.voice_minutes = 2000;
  });
  const counts = async () =>
    (await overview()).plans.find(({ key }) => key === 'early_adopter').versions.map(({ subscribers }) => subscribers);

  expect(await hub.cli('catalog', 'migrate', 'early_adopter', '--dry-run')).toMatchObject({
    stdout: 'Would move to version 2 of early_adopter: 5. Would fail: 1.\n',
    stderr: expect.stringContaining('has no price by the year'),
  });
  expect(await counts()).toEqual([5, 0]);
  const failed = [{ subscriptionId: (await yearly.subscription()).id, fromVersion: 1 }];
  expect(await times(2, () => migrate({ plan: 'early_adopter' }))).toMatchObject([{ failed }, { failed }]);
  expect(await migrate({ plan: 'early_adopter', fromVersion: 1 })).toMatchObject({ moved: [], failed });
  expect(await counts()).toEqual([1, 4]);
  expect((await monthly.entitlement('talk')).remaining.voice_minutes).toBe(1900);
  expect((await given.entitlement('talk')).limits.voice_minutes).toBe(2000);
  expect(await monthly.events('subscription.plan_changed')).toHaveLength(1);

  await hub.advance({ days: 32 });
  expect(await Promise.all([monthly, leaving, arriving, dealt].map(paidBy))).toEqual([
    [1900, 2500],
    [1900],
    [2900, 2500],
    [1900, 500],
  ]);
});

test('a migration keeps a scheduled change, and works while no hub is serving', async () => {
  const user = hub.newUser();
  await user.subscribe('team', { seats: 3 });
  const { scheduledChange } = await user.do('change', { seats: 2 });
  await apply((plans) => (plans.team.price.month = 35));
  await hub.process.stop();
  const { stripeProxyUrl } = hub;
  const run = await Object.assign(hub, { stripeProxyUrl: undefined }).cli('catalog', 'migrate', 'team');
  await Object.assign(hub, { stripeProxyUrl }).restart();
  expect(run).toMatchObject({ status: 0, stdout: 'Moved to version 2 of team: 1. Failed: 0.\n' });
  expect(await user.subscription()).toMatchObject({ planVersion: 2, seats: 3, scheduledChange });
  await hub.advance({ days: 32 });
  expect([await user.subscription(), await paidBy(user)]).toMatchObject([{ planVersion: 2, seats: 2 }, [8700, 7000]]);
  expect(await user.events('subscription.change_dropped')).toEqual([]);
});

test.each([
  [{ plan: 'teem' }, 'did you mean "team"?'],
  [{ plan: 'team', fromVersion: 9 }, 'the newest version'],
])('a migration of %j is refused', async (request, message) => {
  expect(await hub.admin.post('/api/admin/catalog/migrate', request)).toMatchObject({
    status: 400,
    body: { message: expect.stringContaining(message) },
  });
});
