import { ok } from '../support/api-client.js';
import { RETURN_URL } from '../support/customer.js';
import { connect } from '../support/database.js';
import { useHub } from '../support/hub.js';
import { comeBack, deliver, Finance, TAKES_EVENTS } from '../support/stripe.js';

const hub = useHub({ ...TAKES_EVENTS });
const finance = new Finance(hub);
const AWAY = { status: 503, count: 1000 };
const mend = () => hub.faults({ webhooks: 'normal', api: { count: 0 } });

afterEach(mend);

async function expectOneDeposit(user) {
  expect((await user.ledger()).map(({ amount }) => amount)).toEqual([25]);
  expect(await user.events('checkout.completed')).toHaveLength(1);
  expect(await finance.customersOf(user)).toHaveLength(1);
  expect(await finance.listFor(user, '/charges')).toHaveLength(1);
}

describe.each([
  ['answers 429 three times', { status: 429, count: 3 }],
  ['acts and drops its reply', { dropReply: true, count: 1 }],
  ['acts and answers 502', { status: 502, dropReply: true, count: 2 }],
  ['answers 500', { status: 500, count: 1 }],
  ['acts and answers 500', { status: 500, dropReply: true, count: 1 }],
])('when Stripe %s', (_, api) => {
  test('a deposit ends right, whichever call it hits', async () => {
    const user = hub.newUser();
    await hub.faults({ api });
    await user.startDeposit(10);
    expect((await hub.faults({})).api.count).toBe(0);
    // The customer exists now, so this fault hits the session, and the next one the job.
    await hub.faults({ api });
    const url = await user.startDeposit(25);
    await hub.faults({ api });
    await ok(hub.pay(url));
    await hub.settle();
    expect((await hub.faults({})).api.count).toBe(0);
    await expectOneDeposit(user);
  });
});

describe('while Stripe is away', () => {
  test('a deposit is 503, checks and reports go on, and the same key works later', async () => {
    const user = await hub.user({ credits: 1 });
    await hub.faults({ api: AWAY });
    const adding = user.post('/credits/add', { amount: 25, returnUrl: RETURN_URL, idempotencyKey: 'again' });
    expect((await user.report('talk', 'voice_minute', 31)).chargedCredits).toBe(0.04);
    expect((await user.entitlement('talk')).hasAccess).toBe(true);
    expect(await adding).toMatchObject({ status: 503, body: { error: 'service_unavailable' } });
    expect((await hub.anonymous.get('/health/ready')).status).toBe(200);
    await mend();
    await ok(hub.pay(await user.startDeposit(25, { idempotencyKey: 'again' })));
    await hub.settle();
    expect(await user.balance()).toBe(25.96);
  });

  test('a payment is pending, and is credited when Stripe is back', async () => {
    const user = hub.newUser();
    const url = await user.startDeposit(25);
    await hub.faults({ api: AWAY });
    const { redirectUrl } = await ok(hub.pay(url));
    expect(await comeBack(hub, redirectUrl)).toBe(`${RETURN_URL}?checkout=pending`);
    await hub.settle();
    expect(await user.balance()).toBe(0);
    await mend();
    await hub.advance({ minutes: 1 });
    await expectOneDeposit(user);
  });

  test('a customer whose reply never came is found again after its key has lapsed', async () => {
    const user = hub.newUser();
    await hub.faults({ api: { dropReply: true, count: 1000 } });
    expect((await user.post('/credits/add', { amount: 25, returnUrl: RETURN_URL })).status).toBe(503);
    await mend();
    await hub.advance({ days: 2 });
    await user.deposit(25);
    await expectOneDeposit(user);
  });
});

describe('kill -9', () => {
  /** Leases run on the wall clock, which a test cannot move. */
  const endLeases = () => hub.sql(`UPDATE stripe_events SET leased_until = now() WHERE leased_until IS NOT NULL`);

  async function unheardPayment() {
    await hub.faults({ webhooks: 'drop' });
    const user = hub.newUser();
    const url = await user.startDeposit(25);
    await ok(hub.pay(url));
    await hub.settle();
    return { user, event: (await finance.eventsOf(url))[0] };
  }

  test('between the stored event and its job loses nothing, even with the queue gone', async () => {
    const { user, event } = await unheardPayment();
    hub.options.args = ['serve', '--no-worker'];
    await hub.restart();
    await ok(deliver(hub, event));
    expect(await user.balance()).toBe(0);
    await hub.process.stop('SIGKILL');
    await hub.sql('DROP SCHEMA IF EXISTS billing_hub_jobs CASCADE');
    await endLeases();
    hub.options.args = ['serve'];
    await hub.restart();
    await hub.settle();
    await expectOneDeposit(user);
  });

  test('between the credit and the closing of its checkout credits once', async () => {
    const { user, event } = await unheardPayment();
    const blocker = await connect(hub.env.DATABASE_URL);
    await blocker.query('BEGIN');
    await blocker.query('SELECT FROM checkouts WHERE account_id = $1 FOR UPDATE', [await user.accountId()]);
    await ok(deliver(hub, event));
    while ((await user.balance()) === 0);
    await hub.process.stop('SIGKILL');
    await blocker.end();
    expect(await user.events('checkout.completed')).toEqual([]);
    await endLeases();
    await hub.restart();
    await hub.settle();
    await expectOneDeposit(user);
  });

  test("keeps the sandbox's clock, objects, keys, faults and timers", async () => {
    const [payer, debtor] = [hub.newUser(), hub.newUser()];
    const before = await hub.advance({ days: 40 });
    const url = await payer.startDeposit(25);
    await debtor.deposit(25, 'bank_debit');
    const create = () => ok(finance.post('/customers', { name: 'Kept' }, 'kept'));
    const customer = await create();
    await hub.faults({ webhooks: 'duplicate' });
    await hub.settle();
    await hub.restart('SIGKILL');

    expect((await hub.settle()).getTime()).toBeGreaterThan(before.getTime());
    expect([await create(), (await hub.faults({})).webhooks]).toEqual([customer, 'duplicate']);
    await ok(hub.pay(url));
    await hub.advance({ days: 3 });
    await expectOneDeposit(payer);
    await expectOneDeposit(debtor);
  });
});
