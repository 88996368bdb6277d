import { join } from 'node:path';
import { ok } from '../support/api-client.js';
import { useHub } from '../support/hub.js';
import { ROOT } from '../support/process.js';
import { Finance } from '../support/stripe.js';

const hub = useHub({
  catalog: 'currency: usd\nproducts: { app: {} }\nplans: { none: { rank: 0, products: { app: {} } } }',
});
const finance = new Finance(hub);

/** Gives a new user, and each listed plan's price. */
async function applyExample(name) {
  const run = await hub.cli('catalog', 'apply', join(ROOT, 'examples/catalogs', `${name}.yaml`));
  expect(run).toMatchObject({ status: 0, stderr: '' });
  await ok(hub.admin.get('/api/admin/catalog'));
  const { data } = await ok(hub.anonymous.get('/api/billing/plans'));
  return { user: hub.newUser(), prices: data.map(({ price }) => price.month ?? 0) };
}

const refusal = async (user, ...report) => (await user.tryReport(...report)).body.error;
const paidBy = async (user) =>
  (await finance.listFor(user, '/invoices')).map(({ amount_paid }) => amount_paid).filter(Boolean);

test('workspace tiers turn read-only after cancelling', async () => {
  const { user, prices } = await applyExample('workspace-tiers');
  expect(prices).toEqual([0, 9, 29, 49]);
  expect((await user.entitlement('league')).limits).toEqual({ players: 1, games: 5 });
  await user.report('league', 'game', 5);
  expect(await refusal(user, 'league', 'game', 1)).toBe('limit_exceeded');
  await user.subscribe('family');
  expect((await user.entitlement('league')).limits).toEqual({ players: 3, games: 20 });
  await user.report('league', 'player', 3);
  expect(await refusal(user, 'league', 'player', 1)).toBe('limit_exceeded');
  await user.do('change', { plan: 'club' });
  expect((await user.entitlement('league')).limits).toEqual({ players: 10, games: 200 });
  await user.do('change', { plan: 'federation' });
  expect((await user.entitlement('league')).limits).toEqual({ players: -1, games: -1 });

  await user.do('cancel', { immediately: true });
  expect(await user.entitlement('league', { feature: 'edit' })).toMatchObject({
    plan: 'read_only',
    hasAccess: true,
    allowed: false,
    usage: { players: 3 },
  });
  expect(await refusal(user, 'league', 'game', 1)).toBe('limit_exceeded');
});

test('a feature matrix names the plan that a feature needs', async () => {
  const { user, prices } = await applyExample('feature-matrix');
  expect(prices).toEqual([0, 15, 79]);
  expect(await user.entitlement('board', { feature: 'api' })).toMatchObject({
    allowed: false,
    requiredPlan: 'pro',
    limits: { items: 5, workspaces: 1 },
  });
  const pro = await hub.user({ plan: 'pro' });
  expect(await pro.entitlement('board', { feature: 'analytics' })).toMatchObject({
    allowed: true,
    limits: { items: 100, workspaces: 3 },
  });
  await user.subscribe('business', { interval: 'year' });
  expect(await user.entitlement('board', { feature: 'custom_integrations' })).toMatchObject({
    allowed: true,
    limits: { items: -1 },
  });
  expect(await paidBy(user)).toEqual([79000]);
});

test('a trial without a card gives the values of its plan for seven days', async () => {
  const { user, prices } = await applyExample('trials-and-values');
  expect(prices).toEqual([0, 19.99, 49.99]);
  await ok(hub.anonymous.post(new URL(await user.startCheckout('growth')).pathname, {}));
  await hub.advance({ days: 6 });
  expect(await user.entitlement('insights')).toMatchObject({
    status: 'trialing',
    limits: { connected_accounts: 3 },
    values: { retention_days: 30 },
  });
  await hub.advance({ days: 2 });
  expect(await user.entitlement('insights')).toMatchObject({
    plan: 'basic',
    limits: { connected_accounts: 1 },
    values: { retention_days: 7 },
  });
  expect(await paidBy(user)).toEqual([]);
  await user.subscribe('scale');
  expect(await user.entitlement('insights')).toMatchObject({
    limits: { connected_accounts: 10 },
    values: { retention_days: 90 },
  });
});

test('a monthly quota is hard, whatever the balance, and starts again', async () => {
  const { user } = await applyExample('monthly-quota');
  await user.grant(100);
  expect(await refusal(user, 'assistant', 'chat', 11)).toBe('limit_exceeded');
  await user.subscribe('plus');
  await user.report('assistant', 'chat', 1000);
  expect(await refusal(user, 'assistant', 'chat', 1)).toBe('limit_exceeded');
  await hub.advance({ days: 32 });
  expect((await user.entitlement('assistant')).remaining).toEqual({ chats: 1000 });
});

test('pay as you go invoices $10.00 for 10,000 calls', async () => {
  const { user } = await applyExample('pay-as-you-go');
  expect(await refusal(user, 'api', 'call', 1)).toBe('subscription_required');
  await user.subscribe('metered');
  await user.report('api', 'call', 10_000);
  expect([(await user.limits('api')).accruedThisPeriod, await paidBy(user)]).toEqual([10, []]);
  await hub.advance({ days: 32 });
  expect(await paidBy(user)).toEqual([1000]);
});
