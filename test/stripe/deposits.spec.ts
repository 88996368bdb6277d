import { ok } from '../support/api-client.js';
import { RETURN_URL } from '../support/customer.js';
import { PAYS, times, useHub } from '../support/hub.js';
import { comeBack, Finance, sessionIdOf } from '../support/stripe.js';

const hub = useHub({ env: { ALLOWED_ORIGINS: 'https://app.example.com,https://*.example.org' } });
const finance = new Finance(hub);

const typesOf = async (user, prefix) => (await user.events(prefix)).map(({ type }) => type);
const statusesOf = async (user, path) => (await finance.listFor(user, path)).map(({ status }) => status);

async function openDeposit(more = {}) {
  const user = hub.newUser();
  return { user, url: await user.startDeposit(25, more) };
}

describe('a paid deposit', () => {
  test('is credited, saves the card, and tells finance what it is for', async () => {
    const { user, url } = await openDeposit();
    expect(await user.balance()).toBe(0);
    await ok(hub.pay(url));
    await hub.settle();

    const [entry, ...others] = await user.ledger();
    expect([entry, others]).toMatchObject([{ kind: 'deposit', amount: 25, balanceAfter: 25 }, []]);
    expect(await typesOf(user, 'checkout.')).toEqual(['checkout.created', 'checkout.completed']);
    const accountId = await user.accountId();
    const notes = {
      description: `$25.00 of credits (deposit ${entry.causeId}, account ${accountId})`,
      metadata: { account_id: accountId, checkout_id: entry.causeId, kind: 'deposit' },
    };
    expect(await finance.listFor(user, '/payment_intents')).toMatchObject([{ amount_received: 2500, ...notes }]);
    expect(await finance.listFor(user, '/charges')).toMatchObject([{ amount: 2500, paid: true, ...notes }]);
    expect(await finance.listFor(user, '/invoices')).toMatchObject([{ total: 2500, status: 'paid', ...notes }]);
    expect(await finance.listFor(user, '/payment_methods')).toMatchObject([{ card: { last4: '4242' } }]);
    expect(await finance.customersOf(user)).toMatchObject([
      { metadata: { account_id: accountId }, invoice_settings: { default_payment_method: null } },
    ]);
  });

  test('repays a debt first', async () => {
    const user = hub.newUser();
    await user.report('talk', 'voice_minute', 31, { allowDebt: true });
    await user.deposit(10);
    expect(await user.balance()).toBe(9.96);
  });

  test('is charged once when its page is submitted five times at once', async () => {
    const { user, url } = await openDeposit();
    await times(5, () => ok(hub.pay(url)));
    await hub.settle();
    expect([await user.balance(), await statusesOf(user, '/charges')]).toEqual([25, ['succeeded']]);
  });
});

describe('the test cards', () => {
  test.each([
    ['4000000000000002', 'generic_decline'],
    ['4000000000009995', 'insufficient_funds'],
    ['4000000000000341', 'generic_decline'],
  ])('%s is declined, and another card can then pay', async (card, reason) => {
    const { user, url } = await openDeposit();
    expect(await hub.pay(url, card)).toMatchObject({ status: 402, body: { error: 'payment_failed', reason } });
    await hub.settle();
    expect([await user.balance(), await finance.listFor(user, '/payment_methods')]).toEqual([0, []]);
    await ok(hub.pay(url, '4242 4242 4242 4242'));
    await hub.settle();
    expect([await user.balance(), await statusesOf(user, '/charges')]).toEqual([25, ['succeeded', 'failed']]);
  });

  test('4000002760003184 pays only once it is authenticated', async () => {
    const { user, url } = await openDeposit();
    const browser = hub.anonymous.with({ 'content-type': 'application/x-www-form-urlencoded' });
    const submit = (more) => browser.post(new URL(url).pathname, `card=4000002760003184${more}`);
    expect(await submit('')).toMatchObject({ status: 200, body: expect.stringContaining('Confirm this payment') });
    expect(await submit('&authentication=fail')).toMatchObject({
      status: 402,
      body: expect.stringContaining('not authenticated'),
    });
    await hub.settle();
    expect(await user.balance()).toBe(0);
    const paid = await submit('&authentication=pass');
    expect(await comeBack(hub, paid.headers.get('location'))).toBe(`${RETURN_URL}?checkout=success`);
    expect(await user.balance()).toBe(25);
  });

  test('4000000000000259 pays and is disputed', async () => {
    const user = hub.newUser();
    await user.deposit(25, '4000000000000259');
    const [charge] = await finance.listFor(user, '/charges');
    expect(charge).toMatchObject({ paid: true, disputed: true });
    expect(await finance.list('/disputes', { charge: charge.id })).toMatchObject([{ status: 'needs_response' }]);
    expect((await user.ledger())[0]).toMatchObject({ kind: 'deposit', amount: 25 });
  });

  test('any other number is refused with the list of cards', async () => {
    const { url } = await openDeposit();
    expect(await hub.pay(url, '1234')).toMatchObject({ status: 400, body: { message: expect.stringContaining(PAYS) } });
  });

  test('a bank debit gives no credits until it succeeds', async () => {
    const { user, url } = await openDeposit();
    const { redirectUrl } = await ok(hub.pay(url, 'bank_debit'));
    expect(await comeBack(hub, redirectUrl)).toBe(`${RETURN_URL}?checkout=pending`);
    await hub.advance({ days: 2, hours: 23 });
    expect([await user.balance(), await finance.listFor(user, '/invoices')]).toEqual([0, []]);
    await hub.advance({ hours: 1 });
    expect(await user.balance()).toBe(25);
    expect(await comeBack(hub, redirectUrl)).toBe(`${RETURN_URL}?checkout=success`);
  });

  test('a bank debit that bounces gives nothing', async () => {
    const { user, url } = await openDeposit();
    const { redirectUrl } = await ok(hub.pay(url, 'bank_debit_fails'));
    await hub.advance({ days: 4 });
    expect(await user.ledger()).toEqual([]);
    expect(await user.events('checkout.expired')).toMatchObject([{ data: { reason: 'payment_failed' } }]);
    expect(await comeBack(hub, redirectUrl)).toBe(`${RETURN_URL}?checkout=canceled`);
  });
});

describe('an unpaid checkout', () => {
  test('expires after a day, and cannot be paid then', async () => {
    const { user, url } = await openDeposit();
    await hub.pay(url, '4000000000000002');
    await hub.advance({ days: 1 });
    expect((await hub.pay(url)).status).toBe(409);
    expect((await hub.anonymous.get(new URL(url).pathname)).body).toContain('This checkout has expired');
    expect(await user.events('checkout.expired')).toMatchObject([{ data: { reason: 'abandoned', amount: 25 } }]);
    expect([await user.balance(), await statusesOf(user, '/payment_intents')]).toEqual([0, ['canceled']]);
  });

  test('can be ended by finance', async () => {
    const { user, url } = await openDeposit();
    await ok(finance.post(`/checkout/sessions/${sessionIdOf(url)}/expire`));
    await hub.settle();
    expect(await typesOf(user, 'checkout.')).toEqual(['checkout.created', 'checkout.expired']);
  });
});

describe('the way back', () => {
  test("keeps the product's query and fragment, and replaces an old outcome", async () => {
    const { url } = await openDeposit({ returnUrl: 'https://app.example.com/b?checkout=canceled&q=a%20b+c#top' });
    const { redirectUrl } = await ok(hub.pay(url));
    expect(await comeBack(hub, redirectUrl)).toBe('https://app.example.com/b?q=a%20b+c&checkout=success#top');
  });

  test('leads to cancelUrl, or without one to returnUrl, and the checkout can still be paid', async () => {
    for (const cancelUrl of [undefined, 'https://a.b.example.org/left']) {
      const { url } = await openDeposit({ cancelUrl });
      const { cancel_url: leave } = await finance.session(url);
      expect(await comeBack(hub, leave)).toBe(`${cancelUrl ?? RETURN_URL}?checkout=canceled`);
      await ok(hub.pay(url));
      expect(await comeBack(hub, leave)).toBe(`${RETURN_URL}?checkout=success`);
    }
  });

  test('gives nothing to someone who opens it without paying', async () => {
    const { user, url } = await openDeposit();
    expect(await comeBack(hub, (await finance.session(url)).success_url)).toBe(`${RETURN_URL}?checkout=pending`);
    expect(await user.balance()).toBe(0);
  });

  test.each(['nonsense', '00000000-0000-4000-8000-000000000000'])('is 404 for the checkout %s', async (id) => {
    expect((await hub.anonymous.get(`/checkout/${id}/return`)).status).toBe(404);
  });

  test.each([
    'https://other.example.com/',
    'http://app.example.com/',
    'https://app.example.com:8443/',
    'https://app.example.com@other.example/',
    'https://app.example.com.other.example/',
    'https://notexample.org/',
    'javascript:alert(1)',
    '/billing',
  ])('may not be %s', async (address) => {
    const user = hub.newUser();
    for (const field of ['returnUrl', 'cancelUrl']) {
      const answer = await user.post('/credits/add', { amount: 25, returnUrl: RETURN_URL, [field]: address });
      expect(answer).toMatchObject({ status: 400, body: { details: [{ field }] } });
    }
    expect(await finance.customersOf(user)).toEqual([]);
  });
});

describe('starting a deposit', () => {
  test.each([7, 0, -25, 25.001])("refuses %d, which is not one of the catalog's amounts", async (amount) => {
    const answer = await hub.newUser().post('/credits/add', { amount, returnUrl: RETURN_URL });
    expect(answer).toMatchObject({ status: 400, body: { details: [{ field: 'amount' }] } });
  });

  test('five at once, on two processes, make one Stripe customer', async () => {
    const replica = await hub.replica();
    try {
      const user = hub.newUser();
      const callers = [user, replica.newUser(user.subject)];
      const urls = await times(5, (index) => callers[index % 2].startDeposit(10));
      expect([new Set(urls).size, (await finance.customersOf(user)).length]).toEqual([5, 1]);
      await Promise.all(urls.map((url) => ok(hub.pay(url))));
      await hub.settle();
      expect(await user.balance()).toBe(50);
    } finally {
      await replica.process.stop();
    }
  });

  test('an idempotency key gives one checkout: at once, in the header, and after the payment', async () => {
    const user = hub.newUser();
    const start = () => user.startDeposit(25, { idempotencyKey: 'top-up' });
    const [url, ...repeats] = await times(5, start);
    expect(repeats).toEqual(Array(4).fill(url));
    await ok(hub.pay(url));
    const body = { ...user.subject, amount: '25', returnUrl: RETURN_URL };
    const inHeader = hub.backend.with({ 'idempotency-key': 'top-up' }).post('/api/billing/credits/add', body);
    expect([await start(), (await ok(inHeader)).checkoutUrl]).toEqual([url, url]);
    expect(await finance.listFor(user, '/checkout/sessions')).toHaveLength(1);
  });

  test("a key with other terms is 409, and is free for another account's use", async () => {
    const { user, url } = await openDeposit({ idempotencyKey: 'one' });
    for (const change of [{ amount: 50 }, { returnUrl: `${RETURN_URL}/other` }]) {
      const body = { amount: 25, returnUrl: RETURN_URL, idempotencyKey: 'one', ...change };
      expect((await user.post('/credits/add', body)).body.error).toBe('idempotency_conflict');
    }
    expect((await openDeposit({ idempotencyKey: 'one' })).url).not.toBe(url);
  });

  test('a Stripe customer with the same email is not taken over', async () => {
    const user = hub.newUser();
    const stranger = await ok(finance.post('/customers', { email: user.email }));
    expect((await finance.session(await user.startDeposit(25))).customer).not.toBe(stranger.id);
  });

  test('a customer that finance deleted is replaced, and its bank debit is credited on arrival', async () => {
    const { user, url } = await openDeposit();
    await ok(hub.pay(url, 'bank_debit'));
    await ok(finance.delete(`/customers/${(await finance.session(url)).customer}`));
    await user.deposit(10);
    expect([await user.balance(), (await finance.customersOf(user)).length]).toEqual([10, 1]);
    await hub.advance({ days: 3 });
    expect(await user.balance()).toBe(35);
  });
});
