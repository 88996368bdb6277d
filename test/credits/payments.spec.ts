import { buffer } from 'node:stream/consumers';
import { FAILS_LATER, NEEDS_AUTHENTICATION } from '../invoices/support.js';
import { ok } from '../support/api-client.js';
import { PAYS, times, useHub } from '../support/hub.js';
import { listen, relay } from '../support/stripe-watch.js';
import { deliver, Finance, newEvent, TAKES_EVENTS } from '../support/stripe.js';

const DISPUTED = '4000000000000259';
const REFUNDS_FAIL = '4000000000005126';
const UNHEARD = { writeHead: () => ({ end() {} }), destroy() {} };
const env = { ...TAKES_EVENTS.env };
/** Stands in for Stripe when the hub asks for an off-session payment. `act` lets Stripe do it, unheard. */
let onCharge;
let proxy;

beforeAll(async () => {
  proxy = await listen(async (request, response) => {
    const content = await buffer(request).catch(() => Buffer.alloc(0));
    if (!onCharge || request.method !== 'POST' || request.url !== '/v1/payment_intents')
      return relay(hub.url, request, content, response);
    const status = await onCharge(() => relay(hub.url, request, content, UNHEARD));
    response.writeHead(status, { 'stripe-should-retry': 'false' }).end('{"error":{"type":"api_error"}}');
  });
  env.STRIPE_API_URL = proxy.url;
});
const hub = useHub({ env });
const finance = new Finance(hub);
afterEach(() => {
  onCharge = undefined;
  return hub.faults({ webhooks: 'normal' });
});
afterAll(() => proxy.close());

const setReload = (user, body) => hub.backend.put('/api/billing/credits/auto-reload', { ...user.subject, ...body });
const spend = (user, dollars, more = {}) => user.report('talk', 'voice_minute', dollars * 25, more);
const isOn = async (user) => (await user.credits()).autoReload.enabled;
const obstacleOf = async (user) => (await user.credits()).autoReload.obstacle;
const reloadsOf = async (user) =>
  (await finance.listFor(user, '/payment_intents')).filter(({ metadata }) => metadata.kind === 'auto_reload');
const statusesOf = async (user) => (await reloadsOf(user)).map(({ status }) => status);
const movesOf = async (user, ...kinds) =>
  (await user.ledger()).filter(({ kind }) => kinds.includes(kind)).map(({ kind, amount }) => `${kind} ${amount}`);
const paymentMail = async (user) =>
  (await hub.mailTo(user.email)).filter(({ kind }) => /^(autoReload|payment|deposit)/.test(kind)).slice(1);
const mailKinds = async (user) => (await paymentMail(user)).map(({ kind }) => kind);
const stripeProblems = async () => (await ok(hub.admin.get('/api/admin/verify', { stripe: true }))).problems;

/** Has 10 of credits and no allowance left, and reloads 25 below 5. */
async function reloader({ card, ...terms } = {}) {
  const user = hub.newUser();
  await user.deposit(10);
  await user.report('talk', 'voice_minute', 30);
  if (card) await user.useCard(card);
  await ok(setReload(user, { enabled: true, threshold: 5, amount: 25, ...terms }));
  return user;
}

/** Refunds part or all of the user's newest payment. */
async function refund(user, dollars?) {
  const [{ id }] = await finance.listFor(user, '/payment_intents');
  const made = await ok(finance.post('/refunds', { payment_intent: id, amount: dollars && dollars * 100 }));
  await hub.settle();
  return made;
}

async function answerDispute(user, path, params = {}) {
  const [{ id: payment_intent }] = await finance.listFor(user, '/payment_intents');
  const [{ id }] = await finance.list('/disputes', { payment_intent });
  await ok(finance.post(`/disputes/${id}${path}`, params));
  await hub.settle();
}
const evidence = (words) => ({ evidence: { uncategorized_text: words } });

describe('auto-reload', () => {
  test('it needs sound terms and a card, and only a usage charge sets it off', async () => {
    const user = hub.newUser();
    const terms = { enabled: true, threshold: 50, amount: 25 };
    await ok(setReload(user, { enabled: false }));
    for (const [field, value] of [
      ['amount', 7],
      ['threshold', undefined],
      ['threshold', -1],
      ['monthlyCap', 24],
    ]) {
      expect((await setReload(user, { ...terms, [field]: value })).body.details).toMatchObject([{ field }]);
    }
    expect(await setReload(user, terms)).toMatchObject({
      status: 402,
      body: {
        error: 'payment_failed',
        message: expect.stringContaining('/credits/add'),
        upgradeUrl: `${hub.url}/billing#credits`,
      },
    });
    await user.subscribe('early_adopter');
    expect((await ok(setReload(user, { ...terms, monthlyCap: 75 }))).autoReload).toEqual({ ...terms, monthlyCap: 75 });
    await user.grant(-1);
    await hub.settle();
    expect(await reloadsOf(user)).toEqual([]);
    expect((await ok(setReload(user, { enabled: false }))).autoReload).toMatchObject({ ...terms, enabled: false });
  });

  test('reports while a bank debit is pending give one charge, one grant and one mail', async () => {
    const [user, bounced] = [await reloader({ card: 'bank_debit' }), await reloader({ card: 'bank_debit_fails' })];
    for (const one of [user, bounced]) await spend(one, 6);
    await hub.settle();
    await times(20, () => user.report('talk', 'voice_minute', 1));
    await hub.settle();
    expect([await user.balance(), await statusesOf(user)]).toEqual([3.2, ['processing']]);
    await hub.advance({ days: 3, minutes: 1 });
    expect([await user.balance(), await statusesOf(user)]).toEqual([28.2, ['succeeded']]);
    expect(await movesOf(user, 'auto_reload')).toEqual(['auto_reload 25']);
    expect(await mailKinds(user)).toEqual(['autoReloaded']);
    expect([await bounced.balance(), await mailKinds(bounced)]).toEqual([4, ['autoReloadFailed']]);
    await ok(setReload(bounced, { enabled: false }));
  });

  test('a decline gives one notice, then tries a day apart, and switches off at the third', async () => {
    const user = await reloader({ card: FAILS_LATER });
    await spend(user, 5.04);
    await hub.settle();
    await times(100, () => user.report('talk', 'voice_minute', 1));
    await hub.advance({ hours: 23 });
    expect(await statusesOf(user)).toEqual(['requires_payment_method']);
    expect(await paymentMail(user)).toMatchObject([{ text: expect.stringContaining('/billing#credits') }]);
    await hub.advance({ hours: 2 });
    expect([(await reloadsOf(user)).length, await isOn(user)]).toEqual([2, true]);
    await hub.advance({ days: 3 });
    expect([(await reloadsOf(user)).length, await isOn(user), await user.balance()]).toEqual([3, false, 0.96]);
    expect(await obstacleOf(user)).toBe('payment_failed');
    const failures = await user.events('credits.auto_reload_failed');
    expect(failures.map(({ data }) => data.enabled)).toEqual([true, true, false]);
    expect(await mailKinds(user)).toEqual(Array(3).fill('autoReloadFailed'));
  });

  test('after a demand for authentication, saving the settings with a new card tries again at once', async () => {
    const user = await reloader({ card: NEEDS_AUTHENTICATION });
    await spend(user, 6);
    expect(await mailKinds(user)).toEqual(['autoReloadFailed']);
    expect(await user.events('credits.auto_')).toMatchObject([{ data: { reason: 'authentication_required' } }]);
    await user.useCard(PAYS);
    await ok(setReload(user, { enabled: true }));
    await hub.settle();
    expect([await user.balance(), await obstacleOf(user)]).toEqual([29, undefined]);
  });

  test('a debt of 450 is reloaded up to the monthly cap, which is announced once', async () => {
    const user = await reloader();
    await spend(user, 460, { allowDebt: true });
    await hub.settle();
    expect(await user.balance()).toBe(-200);
    await spend(user, 1, { allowDebt: true });
    expect(await mailKinds(user)).toEqual([...Array(10).fill('autoReloaded'), 'autoReloadCapReached']);
    expect(await statusesOf(user)).toEqual(Array(10).fill('succeeded'));
    expect(await obstacleOf(user)).toBe('monthly_cap_reached');
    await ok(setReload(user, { enabled: true, monthlyCap: 280 }));
    expect(await obstacleOf(user)).toBeUndefined();
    await spend(user, 1, { allowDebt: true });
    await hub.settle();
    expect(await user.balance()).toBe(-177);
    await ok(setReload(user, { enabled: false }));
  });

  test('a balance that ran out under the cap is reloaded in the next month, without a new charge', async () => {
    const user = await reloader({ monthlyCap: 25 });
    await spend(user, 10);
    await hub.settle();
    await spend(user, 25);
    await hub.settle();
    expect(await user.balance()).toBe(0);
    const [{ data }] = await user.events('credits.auto_reload_failed');
    await hub.moveTo(data.nextAttemptAt);
    expect(await user.balance()).toBe(25);
  });

  test('while Stripe answers 500, three attempts a day are made', async () => {
    const user = await reloader();
    let attempts = 0;
    onCharge = () => ++attempts && 500;
    await spend(user, 6);
    await hub.advance({ hours: 2 });
    expect(attempts).toBe(3);
    onCharge = undefined;
    await hub.advance({ days: 1 });
    expect(await user.balance()).toBe(29);
  });

  test.each([
    { name: 'a lost answer', status: 503, isActed: true, minutes: 2 },
    { name: 'a 500 after the charge', status: 500, isActed: true, minutes: 0 },
    { name: 'a 500 before the charge', status: 500, isActed: false, minutes: 6 },
  ])('$name ends in one charge, without any webhook', async ({ status, isActed, minutes }) => {
    const user = await reloader();
    await hub.faults({ webhooks: 'drop' });
    onCharge = async (act) => {
      if (isActed) await act();
      return status;
    };
    await spend(user, 6);
    await hub.settle();
    onCharge = undefined;
    if (minutes) await hub.advance({ minutes });
    expect([await user.balance(), await statusesOf(user)]).toEqual([29, ['succeeded']]);
  });

  test('an attempt is not sent again once auto-reload is off, but money that arrives late is credited', async () => {
    const user = await reloader();
    let arrive;
    onCharge = (act) => {
      arrive = act;
      return 503;
    };
    await spend(user, 6);
    await hub.settle();
    await ok(setReload(user, { enabled: false }));
    onCharge = undefined;
    await hub.advance({ minutes: 10 });
    expect(await reloadsOf(user)).toEqual([]);
    await arrive();
    await hub.settle();
    expect(await user.balance()).toBe(29);
  });
});

describe('refunds and disputes', () => {
  test('buy 100, spend 70, refund 50, replay that, refund the rest: the balance is -70', async () => {
    const user = hub.newUser();
    await user.deposit(100);
    await user.report('talk', 'voice_minute', 30 + 70 * 25);
    const first = await refund(user, 50);
    await ok(deliver(hub, newEvent('refund.created', first)));
    await hub.settle();
    expect(await user.balance()).toBe(-20);
    await refund(user);
    const [deposit, , ...refunds] = await user.ledger();
    expect(refunds).toMatchObject(
      [-20, -70].map((balanceAfter) => ({ kind: 'refund', amount: -50, balanceAfter, causeId: deposit.causeId })),
    );
  });

  test('refunding a deposit or a reload switches auto-reload off, and charges nothing', async () => {
    const [deposited, reloaded] = [await reloader(), await reloader()];
    await spend(reloaded, 6);
    await hub.settle();
    for (const user of [deposited, reloaded]) await refund(user);
    await spend(reloaded, 1);
    await hub.settle();
    expect([await deposited.balance(), await isOn(deposited), await statusesOf(deposited)]).toEqual([0, false, []]);
    expect([await reloaded.balance(), await isOn(reloaded), await statusesOf(reloaded)]).toEqual([
      3,
      false,
      ['succeeded'],
    ]);
  });

  test("a refund takes from its deposit's own grant, and one that fails gives the credits back", async () => {
    const user = await hub.user({ credits: 5 });
    await user.deposit(25, REFUNDS_FAIL);
    await refund(user, 10);
    expect((await user.credits()).grants.map(({ remaining }) => remaining)).toEqual([5, 15]);
    await hub.advance({ hours: 2 });
    expect([await user.balance(), await movesOf(user, 'refund')]).toEqual([30, ['refund -10', 'refund 10']]);
    expect(await user.events('payment.refund_failed')).toHaveLength(1);
  });

  test.each([
    { name: 'won', path: '', params: evidence('winning_evidence'), moves: ['dispute -25', 'dispute 25'] },
    { name: 'lost', path: '', params: evidence('losing_evidence'), moves: ['dispute -25'] },
    { name: 'accepted', path: '/close', params: {}, moves: ['dispute -25'] },
  ])('a dispute takes the credits at once, and is $name', async ({ path, params, moves }) => {
    const user = hub.newUser();
    await user.deposit(25, DISPUTED);
    expect(await user.balance()).toBe(0);
    await answerDispute(user, path, params);
    expect(await movesOf(user, 'dispute')).toEqual(moves);
    expect(await user.events('payment.disputed')).toMatchObject([{ data: { amount: 25, reason: 'fraudulent' } }]);
  });

  test('an operator refunds part of a deposit once for each key, and never more than is left', async () => {
    const user = hub.newUser();
    await user.deposit(25);
    const { id: grantId } = await user.grant(1);
    const [{ id: transactionId }] = await user.ledger();
    const ask = (body) => hub.admin.post('/api/admin/refunds', { transactionId, ...body });
    const answers = await times(2, () => ok(ask({ amount: 10, idempotencyKey: 'ticket 7' })));
    expect([answers.map(({ duplicate }) => duplicate).sort(), await user.balance()]).toEqual([[false, true], 16]);
    expect((await ask({ amount: 5, idempotencyKey: 'ticket 7' })).body.error).toBe('idempotency_conflict');
    expect((await ask({ amount: 16 })).body.message).toBe('amount must be at most 15');
    expect((await ask({ amount: 0.001 })).status).toBe(400);
    expect((await ask({ transactionId: grantId })).status).toBe(404);
    expect([(await ok(ask({}))).amount, await user.balance(), (await ask({})).status]).toEqual([15, 1, 409]);
  });

  test('a disputed reload is taken back, and no other follows', async () => {
    const user = await reloader({ card: DISPUTED });
    await spend(user, 6);
    await hub.settle();
    expect([await user.balance(), await isOn(user), await statusesOf(user)]).toEqual([4, false, ['succeeded']]);
  });

  test('a purchased plan ends with a dispute or a full refund, and returns when the dispute is won', async () => {
    const user = hub.newUser();
    const standing = async () => [(await user.subscription()).status, (await user.entitlement('doc')).plan];
    await user.subscribe('doc_lifetime', { card: DISPUTED });
    expect(await standing()).toEqual(['canceled', 'free']);
    await answerDispute(user, '', evidence('winning_evidence'));
    await refund(user, 50);
    expect(await standing()).toEqual(['purchased', 'doc_lifetime']);
    await refund(user);
    expect(await standing()).toEqual(['canceled', 'free']);
    expect(await user.ledger()).toEqual([]);
  });
});

test('verify with Stripe finds a payment and a refund that the hub has missed, and credits without a payment', async () => {
  const user = hub.newUser();
  await user.deposit(10);
  await hub.faults({ webhooks: 'drop' });
  const { payment_intent: paymentId } = await refund(user, 4);
  await user.deposit(25);
  expect((await stripeProblems()).map(({ detail }) => detail)).toEqual([
    expect.stringContaining('of 25 has succeeded, but is not in the ledger'),
    expect.stringContaining('come to 4 of credits, but the ledger took back 0'),
  ]);
  await ok(user.post('/sync'));
  expect([await user.balance(), await stripeProblems()]).toEqual([31, []]);
  await hub.sql('DELETE FROM sandbox_objects WHERE id = $1', [paymentId]);
  expect(await stripeProblems()).toMatchObject([
    { check: 'stripe', accountId: await user.accountId(), detail: expect.stringContaining('Stripe has no payment') },
  ]);
});
