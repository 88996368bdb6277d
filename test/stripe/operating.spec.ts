import { randomUUID } from 'node:crypto';
import { USED_EVENT_TYPES } from '../../dist/payments/stripe/stripe-events.js';
import { ok } from '../support/api-client.js';
import { RETURN_URL } from '../support/customer.js';
import { times, useHub } from '../support/hub.js';
import { newOrg } from '../support/org.js';
import { deliver, Finance, newEvent, TAKES_EVENTS } from '../support/stripe.js';

const hub = useHub({ ...TAKES_EVENTS, allowErrors: true });
const finance = new Finance(hub);
afterEach(() => hub.faults({ webhooks: 'normal', api: { count: 0 } }));

async function subscriber(plan = 'early_adopter') {
  const user = hub.newUser();
  await user.subscribe(plan);
  const [atStripe] = await finance.listFor(user, '/subscriptions');
  return { user, atStripe, path: `/subscriptions/${atStripe.id}` };
}

describe('the portal', () => {
  const open = async (user) => new URL((await ok(user.post('/portal', { returnUrl: RETURN_URL }))).portalUrl).pathname;

  test('works without setup: a customer changes the card, reads invoices, cancels and renews', async () => {
    const { user, atStripe, path } = await subscriber();
    const portal = await open(user);
    const page = await (await fetch(hub.url + portal)).text();
    for (const part of [RETURN_URL, 'Early Adopter', '$19.00', '(paid)', 'ends in 4242']) expect(page).toContain(part);

    await ok(hub.anonymous.post(portal, { card: '4000000000000341' }));
    const form = await fetch(hub.url + portal, { method: 'POST', body: new URLSearchParams({ cancel: atStripe.id }) });
    expect(await form.text()).toContain('Renew subscription');
    await hub.settle();
    const ending = await user.subscription();
    expect(ending).toMatchObject({ cancelAt: ending.currentPeriodEnd, card: { last4: '0341' } });
    expect(await ok(finance.get(path))).toMatchObject({ cancel_at_period_end: false, cancel_at: expect.any(Number) });
    await ok(hub.anonymous.post(portal, { renew: atStripe.id }));
    await hub.settle();
    expect((await user.subscription()).cancelAt).toBeNull();

    expect((await hub.anonymous.post(await open(hub.newUser()), { cancel: atStripe.id })).status).toBe(404);
    await hub.advance({ hours: 2 });
    expect((await fetch(hub.url + portal)).status).toBe(404);
    await user.do('cancel', { immediately: true });
  });

  test('refuses a foreign returnUrl, and replaces a deleted customer', async () => {
    const user = hub.newUser();
    expect(await user.post('/portal', { returnUrl: 'https://elsewhere.example/' })).toMatchObject({
      status: 400,
      body: { details: [{ field: 'returnUrl' }] },
    });
    await open(user);
    await ok(finance.delete(`/customers/${(await finance.customersOf(user))[0].id}`));
    expect((await fetch(hub.url + (await open(user)))).status).toBe(200);
  });
});

test('stripe setup prints the secret once, changes nothing on a repeat, and repairs what was edited', async () => {
  hub.env.PORT = new URL(hub.url).port;
  const setup = async () => (await hub.cli('stripe', 'setup')).stdout;
  const state = async () => [
    await finance.list('/webhook_endpoints'),
    await finance.list('/billing_portal/configurations'),
  ];
  expect(await setup()).toMatch(/was created.*\n.*\nSTRIPE_WEBHOOK_SECRET=whsec_\w+\n/);
  const first = await state();
  expect(first).toMatchObject([
    [{ url: `${hub.url}/webhooks/stripe`, api_version: '2026-12-16.endive', enabled_events: USED_EVENT_TYPES }],
    [
      {
        features: {
          subscription_cancel: { enabled: true, mode: 'at_period_end' },
          subscription_update: { enabled: false },
        },
      },
    ],
  ]);
  expect(await setup()).toMatch(/^.* is up to date.\n.* is up to date.\n$/);
  expect(await state()).toEqual(first);

  const [[endpoint], [portal]] = first;
  await ok(
    finance.post(`/webhook_endpoints/${endpoint.id}`, { enabled_events: [USED_EVENT_TYPES[0]], disabled: true }),
  );
  await ok(
    finance.post(`/billing_portal/configurations/${portal.id}`, {
      features: { subscription_update: { enabled: true } },
    }),
  );
  expect(await setup()).toMatch(/^.* was updated.\n.* was updated.\n$/);
  expect(await state()).toMatchObject([[endpoint], [{ features: portal.features }]]);
});

describe('with every event dropped', () => {
  test('stripe sync pages through Stripe, repairs what differs, and reports strangers', async () => {
    const [{ user, path, atStripe }] = await times(2, () => subscriber());
    await hub.faults({ webhooks: 'drop' });
    await ok(finance.post(path, { metadata: { note: 'Missed' } }));
    const [charge] = await finance.listFor(user, '/charges');
    await ok(finance.post('/refunds', { charge: charge.id, amount: 100 }));
    const { id: customer } = await ok(finance.post('/customers'));
    const items = [{ price: atStripe.items.data[0].price.id }];
    const stranger = await ok(finance.post('/subscriptions', { customer, items, trial_period_days: 700 }));
    // These push the missed event off the first page.
    await times(100, () => ok(finance.post('/products', { name: 'Filler' })));

    const { status, stdout } = await hub.cli('stripe', 'sync');
    expect([status, stdout.match(/Synced the account .*/g)]).toEqual([
      0,
      [`Synced the account ${await user.accountId()}.`],
    ]);
    expect(stdout).toContain(`${stranger.id} is to a plan, but no account has its customer ${customer}`);
    await hub.settle();
    expect(await user.events('payment.refunded')).toHaveLength(1);
    expect((await hub.cli('stripe', 'sync')).stdout).toContain('Missed events: 0. Accounts synced: 0.');
  });

  test('the worker finds a cancellation, and a subscription made in the dashboard, within a day', async () => {
    const { user, path, atStripe } = await subscriber();
    const newcomer = hub.newUser();
    await newcomer.deposit(10);
    await hub.advance({ hours: 1 });
    await hub.faults({ webhooks: 'drop' });
    await ok(finance.delete(path));
    const [{ id: customer }] = await finance.customersOf(newcomer);
    await ok(
      finance.post('/subscriptions', {
        customer,
        items: [{ price: atStripe.items.data[0].price.id }],
        trial_period_days: 30,
      }),
    );
    await hub.settle();
    const plans = () => Promise.all([user, newcomer].map(async (one) => (await one.entitlement('talk')).plan));
    expect(await plans()).toEqual(['early_adopter', 'free']);
    await hub.advance({ days: 1 });
    expect(await plans()).toEqual(['free', 'early_adopter']);
  });

  test('an operator syncs a user or an organisation', async () => {
    const { user, path } = await subscriber();
    await hub.faults({ webhooks: 'drop' });
    await ok(finance.delete(path));
    const sync = (id) => hub.admin.post(`/api/admin/customers/${id}/sync`);
    expect((await ok(sync(await user.accountId()))).data).toMatchObject([{ status: 'canceled' }]);
    expect((await ok(sync((await newOrg(hub)).id))).data).toEqual([]);
    expect((await sync(randomUUID())).status).toBe(404);
  });
});

test('an event that keeps failing is visible, and can be retried', async () => {
  const { atStripe } = await subscriber();
  const listed = async (status) => (await ok(hub.admin.get('/api/admin/stripe-events', { status }))).data;
  await hub.faults({ api: { status: 403, count: 100_000 } });
  const event = newEvent('customer.subscription.updated', atStripe);
  await ok(deliver(hub, event));
  await hub.settle();
  expect(await listed('failing')).toMatchObject([{ id: event.id, status: 'pending', failures: 3 }]);
  await hub.advance({ days: 3 });
  expect(await listed('failed')).toMatchObject([
    { id: event.id, nextAttemptAt: null, lastError: expect.stringContaining('Stripe') },
  ]);

  await hub.faults({ api: { count: 0 } });
  await ok(hub.admin.post(`/api/admin/stripe-events/${event.id}/retry`));
  await hub.settle();
  expect([await listed('failing'), (await listed('synced'))[0].id]).toEqual([[], event.id]);
  expect((await hub.admin.post('/api/admin/stripe-events/evt_none/retry')).status).toBe(404);
});
