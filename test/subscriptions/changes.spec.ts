import { ok } from '../support/api-client.js';
import { PAYS, times, useHub } from '../support/hub.js';
import { faultIn, refusal } from '../support/refusals.js';
import { Finance } from '../support/stripe.js';
import { announced, atStripe, DAY_MS, DECLINES, planOf, useSubscribers } from './stories.js';

const hub = useHub();
const finance = new Finance(hub);
const subscriber = useSubscribers(hub);
const minutesOf = async (user) => (await user.entitlement('talk')).usage.voice_minutes;

describe('an upgrade', () => {
  test.each([
    ['early_adopter', { plan: 'team' }],
    ['team', { seats: 3 }],
    ['early_adopter', { interval: 'year' }],
  ])('from %s to %j charges what its preview said, and keeps the usage', async (plan, change) => {
    const user = await subscriber(plan);
    await user.report('talk', 'voice_minute', 600);
    await hub.advance({ days: 10 });
    const { amountDue, prorationDate, immediate } = await user.do('preview', change);
    await hub.advance({ minutes: 9 });
    expect(await user.do('change', { ...change, prorationDate })).toMatchObject({ ...change, scheduledChange: null });
    expect([immediate, amountDue > 0, (await atStripe(user).kept()).slice(1)]).toEqual([true, true, [amountDue]]);
    expect(await minutesOf(user)).toBe(600);
    await hub.advance({ days: 32 });
    expect(await minutesOf(user)).toBe(0);
  });

  test('halfway through the month costs half the difference, and an old preview is refused', async () => {
    const user = await subscriber('early_adopter');
    const { startedAt, currentPeriodEnd } = await user.subscription();
    await hub.moveTo(new Date((Date.parse(startedAt) + Date.parse(currentPeriodEnd)) / 2));
    const { amountDue, prorationDate } = await user.do('preview', { plan: 'team' });
    expect(amountDue).toBe(5);
    await hub.advance({ minutes: 11 });
    expect(await user.tryTo('change', { plan: 'team', prorationDate })).toMatchObject(faultIn('prorationDate'));
  });

  test('ends a trial, at the full price', async () => {
    const user = await subscriber('early_adopter', { trial: true });
    await user.report('talk', 'voice_minute', 50);
    await hub.advance({ days: 2 });
    expect((await user.do('preview', { plan: 'team' })).amountDue).toBe(29);
    await user.do('change', { plan: 'team' });
    await hub.advance({ days: 20 });
    expect([await planOf(user), await minutesOf(user), await atStripe(user).kept()]).toEqual(['team active', 50, [29]]);
  });

  test('that is declined leaves the old plan, its scheduled change, and nothing to be charged later', async () => {
    const user = await subscriber('team', { seats: 2 });
    await user.do('change', { seats: 1 });
    await user.useCard(DECLINES);
    expect(await user.tryTo('change', { seats: 5 })).toMatchObject(
      refusal(402, 'payment_failed', { reason: 'declined' }),
    );
    await user.useCard(PAYS);
    await hub.advance({ days: 15 });
    expect(await user.subscription()).toMatchObject({ status: 'active', seats: 2, scheduledChange: { seats: 1 } });
    expect([await atStripe(user).kept(), await announced(user)]).toEqual([
      [58],
      ['created', 'activated', 'change_scheduled'],
    ]);
  });

  test('to another plan that is declined leaves the old plan usable', async () => {
    const user = await subscriber('early_adopter');
    await user.useCard(DECLINES);
    expect(await user.tryTo('change', { plan: 'team' })).toMatchObject(refusal(402, 'payment_failed'));
    expect(await user.report('talk', 'voice_minute', 1000)).toMatchObject({ limit: 1000, chargedCredits: 0 });
  });

  test('that needs authentication applies when its invoice is paid', async () => {
    const user = await subscriber('early_adopter', { card: '4000002760003184' });
    const { status, body } = await user.tryTo('change', { plan: 'team' });
    expect([status, body.reason, await planOf(user)]).toEqual([402, 'authentication_required', 'early_adopter active']);
    expect((await hub.mailTo(user.email)).at(-1)).toMatchObject({
      kind: 'paymentNeedsAction',
      text: expect.stringContaining(body.paymentUrl),
    });
    await ok(hub.pay(body.paymentUrl));
    await hub.settle();
    expect(await planOf(user)).toBe('team active');
  });

  test('is charged once when it is asked for at once, and again after it was undone', async () => {
    const user = await subscriber('team');
    await times(3, () => user.do('change', { seats: 2, idempotencyKey: 'more' }));
    await user.do('change', { seats: 1 });
    await user.do('change', { seats: 2, idempotencyKey: 'more' });
    expect([(await atStripe(user).kept()).length, (await user.subscription()).scheduledChange.seats]).toEqual([2, 1]);
    expect(await user.tryTo('change', { seats: 3, idempotencyKey: 'more' })).toMatchObject(
      refusal(409, 'idempotency_conflict'),
    );
  });

  test.each([
    { status: 429, count: 3 },
    { dropReply: true, count: 2 },
    { status: 500, dropReply: true, count: 4 },
  ])('is charged once when Stripe fails with %j', async (api) => {
    const user = await subscriber('early_adopter');
    await hub.faults({ api });
    if ((await user.tryTo('change', { plan: 'team' })).status !== 200) await user.do('change', { plan: 'team' });
    expect([await planOf(user), (await atStripe(user).kept()).length]).toEqual(['team active', 2]);
  });
});

describe('any other change', () => {
  test.each([
    ['team', 'month', { plan: 'early_adopter' }, 19],
    ['team', 'month', { plan: 'early_adopter', interval: 'year' }, 190],
    ['early_adopter', 'year', { plan: 'team', interval: 'month' }, 29],
  ])('from %s by the %s to %j waits for the end of the term', async (plan, interval, change, price) => {
    const user = await subscriber(plan, { interval });
    const { currentPeriodEnd } = await user.subscription();
    expect(await user.do('preview', change)).toMatchObject({ amountDue: 0, effectiveAt: currentPeriodEnd });
    expect(await user.do('change', change)).toMatchObject({
      plan,
      scheduledChange: { ...change, effectiveAt: currentPeriodEnd },
    });
    await hub.moveTo(new Date(Date.parse(currentPeriodEnd) - 60_000));
    expect(await user.report('talk', 'voice_minute', 5)).toMatchObject({ limit: plan === 'team' ? 5000 : 1000 });
    await hub.advance({ minutes: 2 });
    expect(await user.subscription()).toMatchObject({ ...change, scheduledChange: null });
    expect([await minutesOf(user), (await atStripe(user).kept()).slice(1)]).toEqual([0, [price]]);
    expect(await announced(user)).not.toContain('change_dropped');
    expect((await user.do('cancel')).cancelAt).not.toBeNull();
  });

  test.each([
    ['cancel', {}, { cancelAt: expect.any(String) }],
    ['pause', {}, { status: 'paused' }],
    ['change', { seats: 4 }, { seats: 4 }],
    ['restore', {}, { status: 'active' }],
  ])('is dropped by %s, which succeeds', async (action, body, outcome) => {
    const user = await subscriber('team');
    await user.do('change', { plan: 'early_adopter' });
    expect(await user.do(action, body)).toMatchObject({ plan: 'team', scheduledChange: null, ...outcome });
    await hub.settle();
    expect((await announced(user)).filter((type) => type.startsWith('change_'))).toEqual([
      'change_scheduled',
      'change_dropped',
    ]);
  });
});

describe('pausing', () => {
  test('and resuming the next day gives no new allowance, no charge and no credit', async () => {
    const user = await subscriber('early_adopter');
    await user.report('talk', 'voice_minute', 1000);
    const { currentPeriodEnd } = await user.subscription();
    await user.do('pause');
    expect(await planOf(user)).toBe('free free');
    await hub.advance({ days: 1 });
    expect(await user.do('resume')).toMatchObject({ status: 'active', currentPeriodEnd });
    expect(await minutesOf(user)).toBe(1000);
    await hub.advance({ days: 31 });
    expect(await atStripe(user).kept()).toEqual([19, 19]);
  });

  test('and resuming after the paid term starts a new one, once it is paid', async () => {
    const user = await subscriber('early_adopter');
    await user.report('talk', 'voice_minute', 1000);
    await user.do('pause');
    await hub.advance({ days: 45 });
    await user.useCard(DECLINES);
    expect(await user.tryTo('resume')).toMatchObject(refusal(402, 'payment_failed'));
    await user.useCard(PAYS);
    await times(2, () => user.do('resume'));
    expect([await minutesOf(user), await atStripe(user).kept()]).toEqual([0, [19, 19]]);
    expect(Math.abs(Date.parse((await user.limits('talk')).billingPeriod.start) - (await hub.settle()))).toBeLessThan(
      60_000,
    );
  });
});

describe("in Stripe's dashboard", () => {
  test.each(['cancel', 'change'])('an end that a schedule has set survives a call of %s', async (action) => {
    const user = await subscriber('early_adopter');
    const [{ id: from_subscription }] = await atStripe(user).subscriptions();
    const { id } = await ok(finance.post('/subscription_schedules', { from_subscription }));
    await ok(finance.post(`/subscription_schedules/${id}`, { end_behavior: 'cancel' }));
    const { cancelAt, currentPeriodEnd } = await user.do(action, action === 'change' ? { plan: 'early_adopter' } : {});
    expect(cancelAt).toBe(currentPeriodEnd);
  });

  test('a cancellation that sets only cancel_at is shown, and restore clears it', async () => {
    const user = await subscriber('early_adopter');
    const { currentPeriodEnd } = await user.subscription();
    await atStripe(user).update({ cancel_at: Date.parse(currentPeriodEnd) / 1000 });
    await hub.settle();
    expect((await user.entitlement('talk')).accessUntil).toBe(currentPeriodEnd);
    expect(await user.tryTo('change', { plan: 'team' })).toMatchObject(refusal(409, 'conflict'));
    expect((await user.do('restore')).cancelAt).toBeNull();
    expect((await atStripe(user).subscriptions())[0].cancel_at).toBeNull();
  });

  test('the hub follows a subscription that is made, repriced and canceled there, and a deleted customer', async () => {
    const user = await hub.user({ plan: 'early_adopter' });
    await user.deposit(10);
    const [{ id: customer }] = await finance.customersOf(user);
    const [{ id: card }] = await finance.listFor(user, '/payment_methods');
    const terms = { product: 'billing_hub_team', currency: 'usd', unit_amount: 1200, recurring: { interval: 'month' } };
    const items = [{ price: (await ok(finance.post('/prices', terms))).id, quantity: 7 }];
    const subscribe = () => ok(finance.post('/subscriptions', { customer, items, default_payment_method: card }));
    const { id } = await subscribe();
    await hub.settle();
    expect(await user.subscriptions()).toMatchObject([
      { plan: 'team', seats: 7 },
      { source: 'given', status: 'canceled' },
    ]);
    expect((await user.do('preview', { seats: 8 })).amountDue).toBeCloseTo(12, 1);

    await ok(finance.delete(`/subscriptions/${id}`));
    await hub.settle();
    expect(await planOf(user)).toBe('free free');
    await subscribe();
    await hub.settle();
    await ok(finance.delete(`/customers/${customer}`));
    await hub.settle();
    expect(await planOf(user)).toBe('free free');
  });
});

test('a whole life: limit, trial, renewal, upgrade, failed payment, recovery, cancellation and the fall to Free', async () => {
  const user = hub.newUser();
  await user.report('talk', 'voice_minute', 30);
  const { body: refused } = await user.tryReport('talk', 'voice_minute', 1);
  const { trialEnd } = await user.subscribe(refused.requiredPlan, { trial: true });
  expect(await user.entitlement('talk')).toMatchObject({ status: 'trialing', trialEnd, usage: { voice_minutes: 0 } });
  await user.report('talk', 'voice_minute', 900);

  await hub.advance({ days: 8 });
  expect([await planOf(user), await minutesOf(user)]).toEqual(['early_adopter active', 0]);
  await hub.advance({ days: 31 });
  const { amountDue, prorationDate } = await user.do('preview', { plan: 'team' });
  const { currentPeriodEnd } = await user.do('change', { plan: 'team', prorationDate });

  await user.useCard(DECLINES);
  const failedAtMs = Date.parse(currentPeriodEnd);
  await hub.moveTo(new Date(failedAtMs + 6.9 * DAY_MS));
  const { status, accessUntil } = await user.entitlement('talk');
  expect([status, Math.round((Date.parse(accessUntil) - failedAtMs) / 60_000)]).toEqual(['past_due', 7 * 1440]);
  await user.report('talk', 'voice_minute', 40);
  await hub.advance({ days: 0.2 });
  expect(await planOf(user)).toBe('free free');
  await user.useCard(PAYS);
  await ok(hub.pay((await atStripe(user).invoices({ status: 'open' }))[0].hosted_invoice_url));
  await hub.settle();
  expect([await planOf(user), await minutesOf(user)]).toEqual(['team active', 40]);

  const { cancelAt } = await user.do('cancel');
  await hub.moveTo(new Date(Date.parse(cancelAt) - 60_000));
  expect(await planOf(user)).toBe('team active');
  await hub.advance({ days: 40 });
  expect([await planOf(user), await atStripe(user).kept()]).toEqual(['free free', [19, 19, amountDue, 29]]);
  expect(await announced(user)).toEqual([
    ...['created', 'trial_ending', 'activated', 'renewed', 'plan_changed'],
    ...['past_due', 'activated', 'renewed', 'cancel_scheduled', 'ended'],
  ]);
  const plans = (await user.events('entitlements.')).map(({ data }) => data.products.talk.plan);
  expect(plans).toEqual(['early_adopter', 'team', 'free', 'team', 'free']);
  const kinds = new Set((await hub.mailTo(user.email)).map(({ kind }) => kind));
  expect([...kinds]).toEqual(
    expect.arrayContaining(['welcome', 'trialEnding', 'renewed', 'planChanged', 'paymentFailed', 'canceled']),
  );
});
