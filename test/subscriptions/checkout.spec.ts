import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ok } from '../support/api-client.js';
import { RETURN_URL } from '../support/customer.js';
import { times, useHub } from '../support/hub.js';
import { newOrg } from '../support/org.js';
import { ROOT } from '../support/process.js';
import { faultIn, refusal } from '../support/refusals.js';
import { comeBack, Finance } from '../support/stripe.js';
import { announced, atStripe, DAY_MS, planOf, useSubscribers } from './stories.js';

const catalog = `${readFileSync(join(ROOT, 'catalog.yaml'), 'utf8')}
  read_only: { rank: 1, products: { local: { limits: { api_calls: 0 } } } }
  local_pro: { rank: 2, price: { month: 5 }, trialDays: 14, trialNeedsCard: false, endsTo: read_only, products: { local: {} } }
checkout: { billingAddress: true, taxId: true, automaticTax: true }
`;
const hub = useHub({ catalog });
const finance = new Finance(hub);
const subscriber = useSubscribers(hub);
const tryCheckout = (user, body) => user.post('/checkout', { returnUrl: RETURN_URL, ...body });

test('with every event lost, the return from Checkout shows the plan, and the hub finds the renewal', async () => {
  await hub.faults({ webhooks: 'drop' });
  const user = hub.newUser();
  const url = await user.startCheckout('Early_Adopter', { trial: false });
  expect(await finance.session(url)).toMatchObject({
    billing_address_collection: 'required',
    automatic_tax: { enabled: true },
  });
  expect(await comeBack(hub, (await ok(hub.pay(url))).redirectUrl)).toBe(`${RETURN_URL}?checkout=success`);
  expect(await user.subscriptions()).toMatchObject([
    { plan: 'early_adopter', interval: 'month', status: 'active', card: { last4: '4242' } },
  ]);
  expect((await atStripe(user).subscriptions())[0].metadata).toMatchObject({
    account_id: await user.accountId(),
    plan: 'early_adopter',
  });
  await hub.advance({ days: 32 });
  expect(await announced(user)).toEqual(['created', 'activated', 'renewed']);
});

test('a yearly plan renews its allowance every month, twelve times, and is announced a week before it renews', async () => {
  const user = await subscriber('early_adopter', { interval: 'year' });
  const starts = new Set();
  for (let month = 0; month < 12; month++) {
    expect((await user.report('talk', 'voice_minute', 1000)).remaining).toBe(0);
    const { start, end } = (await user.limits('talk')).billingPeriod;
    starts.add(start);
    if (month === 11) expect(await atStripe(user).kept()).toEqual([190]);
    await hub.moveTo(new Date(Date.parse(end) + 1000));
  }
  expect(starts.size).toBe(12);
  expect(await announced(user)).toEqual(['created', 'activated', 'renewal_upcoming', 'renewed']);
  expect((await hub.mailTo(user.email)).filter(({ subject }) => subject.includes('renews soon'))).toHaveLength(1);
});

test('a purchase stands beside a subscription, and a second one from another tab is refunded', async () => {
  const user = hub.newUser();
  for (const url of await times(2, () => user.startCheckout('doc_lifetime'))) await ok(hub.pay(url));
  await hub.settle();
  expect(await user.subscriptions()).toMatchObject([{ plan: 'doc_lifetime', status: 'purchased', interval: null }]);
  expect((await atStripe(user).kept()).sort()).toEqual([0, 199]);
  expect((await user.limits('doc')).billingPeriod.start).toMatch(/-01T00:00:00Z$/);
  expect(await tryCheckout(user, { plan: 'doc_lifetime' })).toMatchObject(refusal(409, 'already_subscribed'));

  await user.subscribe('early_adopter');
  expect(await planOf(user, 'doc')).toBe('early_adopter active');
  await user.do('cancel', { immediately: true });
  expect([await planOf(user, 'doc'), await user.events('purchase.')]).toMatchObject([
    'doc_lifetime purchased',
    { length: 1 },
  ]);
});

test.each(['normal', 'drop'])(
  'of two checkouts that are both paid, one stays and the other is refunded (%s events)',
  async (webhooks) => {
    await hub.faults({ webhooks });
    const user = hub.newUser();
    const urls = [await user.startCheckout('early_adopter', { trial: false }), await user.startCheckout('team')];
    for (const url of urls) await ok(hub.pay(url));
    await hub.advance({ minutes: 10 });
    expect(await user.subscriptions()).toMatchObject([{ plan: 'early_adopter', status: 'active' }]);
    expect((await atStripe(user).subscriptions()).map(({ status }) => status)).toEqual(['canceled', 'active']);
    expect([await atStripe(user).kept(), await announced(user)]).toEqual([
      [19, 0],
      ['created', 'activated'],
    ]);
  },
);

test('there is no second trial: not after cancelling, in a tab that was left open, or for an organisation', async () => {
  const user = hub.newUser();
  const org = await newOrg(hub, { owner: user });
  const trialDays = async (buyer) => (await ok(tryCheckout(buyer, { plan: 'early_adopter' }))).trialDays;
  const leftOpen = await user.startCheckout('early_adopter');
  expect(await trialDays(org.owner)).toBe(0);

  const { trialEnd, startedAt } = await user.subscribe('early_adopter', { trial: true });
  expect(Date.parse(trialEnd) - Date.parse(startedAt)).toBe(7 * DAY_MS);
  await user.do('cancel', { immediately: true });
  await ok(hub.pay(leftOpen));
  await hub.settle();
  expect([await planOf(user), await trialDays(user), await trialDays(org.owner)]).toEqual(['free free', 0, 0]);
  expect(await atStripe(user).kept()).toEqual([]);
});

test("a trial without a card ends by itself, and falls to the plan's endsTo", async () => {
  const user = hub.newUser();
  await ok(hub.anonymous.post(new URL(await user.startCheckout('local_pro')).pathname, {}));
  await hub.advance({ days: 12 });
  expect(await planOf(user, 'local')).toBe('local_pro trialing');
  expect((await hub.mailTo(user.email)).at(-1).text).toContain('add a card');
  await hub.advance({ days: 3 });
  expect(await planOf(user, 'local')).toBe('read_only free');
  expect((await user.events('entitlements.')).at(-1).data.products).toMatchObject({
    local: { plan: 'read_only', previousPlan: 'local_pro' },
  });
});

test('a bank debit gives the plan only when its money arrives', async () => {
  const user = await subscriber('early_adopter', { card: 'bank_debit' });
  expect([(await user.subscription()).status, await planOf(user)]).toEqual(['incomplete', 'free free']);
  await hub.advance({ days: 3.1 });
  expect(await planOf(user)).toBe('early_adopter active');
});

test('a promotion code lowers the price, and survives a scheduled change', async () => {
  const coupon = await ok(finance.post('/coupons', { percent_off: 50, duration: 'forever' }));
  await ok(finance.post('/promotion_codes', { code: 'HALF', promotion: { type: 'coupon', coupon: coupon.id } }));
  const user = await subscriber('team', { promoCode: 'HALF' });
  await user.do('change', { plan: 'early_adopter' });
  await hub.advance({ days: 32 });
  expect(await atStripe(user).kept()).toEqual([14.5, 9.5]);
});

test.each([
  [{ plan: 'free' }, 'plan'],
  [{ plan: 'teem' }, 'plan'],
  [{ plan: 'local_pro', interval: 'year' }, 'interval'],
  [{ plan: 'early_adopter', seats: 3 }, 'seats'],
  [{ plan: 'team', promoCode: 'NONE' }, 'promoCode'],
  [{ plan: 'team', returnUrl: 'https://example.org' }, 'returnUrl'],
])('%j is refused', async (body, field) => {
  expect(await tryCheckout(hub.newUser(), body)).toMatchObject(faultIn(field));
});

test('a repeat with its idempotency key gives the same checkout, also once it is paid', async () => {
  const user = hub.newUser();
  const start = () => user.startCheckout('team', { idempotencyKey: 'order-1' });
  const [url, again] = await times(2, start);
  await ok(hub.pay(url));
  expect(await tryCheckout(user, { plan: 'team' })).toMatchObject(refusal(409, 'already_subscribed'));
  expect([again, await start()]).toEqual([url, url]);
  expect(await tryCheckout(user, { plan: 'team', seats: 2, idempotencyKey: 'order-1' })).toMatchObject(
    refusal(409, 'idempotency_conflict'),
  );
});

test("one owner's organisations have their own subscriptions, with seats for their members", async () => {
  const owner = await subscriber('early_adopter');
  const [first, second] = [await newOrg(hub, { owner, members: ['member'] }), await newOrg(hub, { owner })];
  expect(await tryCheckout(first.owner, { plan: 'team', seats: 1 })).toMatchObject(faultIn('seats'));
  const { id, seats } = await first.owner.subscribe('team');
  await second.owner.subscribe('team');
  expect(seats).toBe(2);
  expect(await first.owner.tryTo('change', { seats: 1 })).toMatchObject(faultIn('seats'));
  expect(await owner.post(`/subscriptions/${id}/cancel`)).toMatchObject(refusal(404, 'not_found'));
  const browser = hub.anonymous.with({ authorization: `Bearer ${(await ok(owner.post('/tokens'))).token}` });
  expect(await browser.post(`/api/billing/subscriptions/${id}/cancel`)).toMatchObject(refusal(404, 'not_found'));

  await first.owner.do('cancel', { immediately: true });
  expect(await Promise.all([first.owner, second.owner, owner].map((one) => planOf(one)))).toEqual([
    'free free',
    'team active',
    'early_adopter active',
  ]);
});

test('an upgrade from a trial without a card says where to add one', async () => {
  const user = hub.newUser();
  await ok(hub.anonymous.post(new URL(await user.startCheckout('local_pro')).pathname, {}));
  await hub.settle();
  expect(await user.tryTo('change', { plan: 'team' })).toMatchObject({
    status: 402,
    body: { error: 'payment_failed', upgradeUrl: `${hub.url}/billing#invoices` },
  });
  await user.do('cancel', { immediately: true });
});
