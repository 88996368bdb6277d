import { ok } from '../support/api-client.js';
import { ADMIN_KEY, times, useHub } from '../support/hub.js';
import { Finance } from '../support/stripe.js';

const hub = useHub();
const finance = new Finance(hub);

const session = (customer, amount = 500, name = 'Thing') => ({
  mode: 'payment',
  customer,
  success_url: 'http://localhost:3000/done?id={CHECKOUT_SESSION_ID}',
  line_items: [{ quantity: 1, price_data: { currency: 'usd', unit_amount: amount, product_data: { name } } }],
});
const newCustomer = async (params = {}) => (await ok(finance.post('/customers', params))).id;

describe('/v1', () => {
  test('takes the admin key as a bearer token or a user name, and no other key', async () => {
    const as = (authorization) => new Finance(hub, { authorization }).get('/customers');
    expect((await as(`Basic ${btoa(`${ADMIN_KEY}:`)}`)).status).toBe(200);
    for (const authorization of ['', 'Bearer sk_test_other', `Bearer ${hub.productKey}`]) {
      expect(await as(authorization)).toMatchObject({
        status: 401,
        body: { error: { type: 'invalid_request_error' } },
      });
    }
  });

  test('an idempotency key acts once, for 24 hours', async () => {
    const create = () => finance.post('/customers', { email: 'once@example.com' }, 'once');
    const replies = await times(5, create);
    expect(new Set(replies.map(({ body }) => body.id)).size).toBe(1);
    expect(replies.filter(({ headers }) => headers.has('idempotent-replayed'))).toHaveLength(4);
    expect(await finance.post('/customers', { email: 'other@example.com' }, 'once')).toMatchObject({
      status: 400,
      body: { error: { type: 'idempotency_error' } },
    });
    await hub.advance({ days: 1 });
    expect((await ok(create())).id).not.toBe(replies[0].body.id);
  });

  test('a 500 stays under its key, and a 429 or a refused parameter does not', async () => {
    const create = async (key, params?) => (await finance.post('/customers', params, key)).status;
    await hub.faults({ api: { status: 500, count: 1 } });
    expect([await create('a'), await create('a')]).toEqual([500, 500]);
    await hub.faults({ api: { status: 429, count: 1 } });
    expect([await create('b'), await create('b')]).toEqual([429, 200]);
    expect([await create('c', { colour: 'red' }), await create('c')]).toEqual([400, 200]);
  });

  test("refuses in Stripe's form", async () => {
    const customer = await newCustomer();
    const open = (params) => finance.post('/checkout/sessions', params);
    for (const [call, status, error] of [
      [finance.get('/customers/cus_none'), 404, { code: 'resource_missing', param: 'id' }],
      [finance.get(`/charges/${customer}`), 404, { code: 'resource_missing' }],
      [finance.get('/nothing'), 404, {}],
      [finance.get('/customers', { limit: 'ten' }), 400, { code: 'parameter_invalid_integer', param: 'limit' }],
      [finance.get('/customers', { starting_after: 'cus_\0' }), 400, { param: 'starting_after' }],
      [finance.get(`/customers/${customer}`, { expand: ['unseen'] }), 400, { param: 'expand' }],
      [finance.post('/customers', { emial: 'a@example.com' }), 400, { code: 'parameter_unknown', param: 'emial' }],
      [finance.post('/customers', { name: 'a\0b' }), 400, { param: 'name' }],
      [finance.post('/customers', { metadata: { note: 'x'.repeat(501) } }), 400, { param: 'metadata[note]' }],
      [open({ ...session(customer), mode: undefined }), 400, { code: 'parameter_missing', param: 'mode' }],
      [open(session('cus_none')), 400, { code: 'resource_missing', param: 'customer' }],
      [open(session(customer, 49)), 400, { code: 'amount_too_small' }],
    ]) {
      const detail = { type: 'invalid_request_error', message: expect.any(String), ...error };
      expect(await call).toMatchObject({ status, body: { error: detail } });
    }
  });

  test('lists page in both directions, newest first', async () => {
    const email = 'paged@example.com';
    const [first, second, third] = [
      await newCustomer({ email }),
      await newCustomer({ email }),
      await newCustomer({ email }),
    ];
    const page = async (params) => {
      const { data, has_more: hasMore } = await ok(finance.get('/customers', { email, limit: 2, ...params }));
      return [...data.map(({ id }) => id), hasMore];
    };
    expect(await page({})).toEqual([third, second, true]);
    expect(await page({ starting_after: second })).toEqual([first, false]);
    expect(await page({ ending_before: first })).toEqual([third, second, false]);
  });

  test('an update merges metadata, and the empty text removes', async () => {
    const id = await newCustomer({ name: 'Before', metadata: { 0: 'kept', gone: 'soon' } });
    const { name, metadata } = await ok(
      finance.post(`/customers/${id}`, { name: '', metadata: { gone: '', add: '1' } }),
    );
    expect([name, metadata]).toEqual([null, { 0: 'kept', add: '1' }]);
  });

  test('expands ids, and shows only the id of a deleted customer', async () => {
    const user = hub.newUser();
    const url = await user.startDeposit(25);
    await ok(hub.pay(url));
    const expand = ['customer', 'invoice.payments', 'payment_intent.latest_charge', 'payment_intent.payment_method'];
    const { customer, invoice, payment_intent: payment } = await finance.session(url, { expand });
    expect([customer.email, payment.latest_charge.paid]).toEqual([user.email, true]);
    expect(invoice.payments.data[0].payment.payment_intent).toBe(payment.id);

    const tombstone = await ok(finance.delete(`/customers/${customer.id}`));
    expect(tombstone).toEqual({ id: customer.id, object: 'customer', deleted: true });
    expect(await ok(finance.get(`/customers/${customer.id}`))).toEqual(tombstone);
    expect((await finance.session(url, { expand })).customer).toEqual(tombstone);
  });
});

describe('the payment page', () => {
  test("shows the order with users' text as text, and returns with the session's id", async () => {
    const customer = await newCustomer({ name: '<b>Name</b>' });
    const { id, url } = await ok(finance.post('/checkout/sessions', session(customer, 1234, '<i>Thing</i>')));
    const { body } = await hub.anonymous.get(new URL(url).pathname);
    expect(body).toContain('Pay $12.34');
    expect(body).toMatch(/Thing.*Name/s);
    expect(body).not.toMatch(/<[bi]>/);
    expect(await ok(hub.pay(url))).toEqual({ redirectUrl: `http://localhost:3000/done?id=${id}` });
  });

  test('is 404 for an unknown checkout', async () => {
    expect((await hub.anonymous.get('/sandbox/checkout/cs_none')).status).toBe(404);
    expect((await hub.pay(`${hub.url}/sandbox/checkout/cs_none`)).status).toBe(404);
  });
});

describe('the controls', () => {
  test.each(['clock', 'settle', 'faults'])('/sandbox/%s needs the admin key', async (name) => {
    expect((await hub.anonymous.post(`/sandbox/${name}`, {})).status).toBe(401);
    expect((await hub.backend.post(`/sandbox/${name}`, {})).status).toBe(403);
  });

  test.each([
    ['clock', {}],
    ['clock', { to: '2031-01-01T00:00:00Z' }],
    ['clock', { advanceDays: -1 }],
    ['clock', { to: '2090-01-01T00:00:00Z', advanceDays: 1 }],
    ['faults', { webhooks: 'lose' }],
    ['faults', { api: { count: 1 } }],
    ['faults', { api: { status: 200, count: 1 } }],
  ])('/sandbox/%s refuses %j', async (name, body) => {
    expect((await hub.admin.post(`/sandbox/${name}`, body)).status).toBe(400);
  });

  test('what falls due during a move happens at its own time', async () => {
    const user = hub.newUser();
    await user.deposit(25, 'bank_debit');
    const paidAt = await hub.settle();
    await hub.advance({ days: 30 });
    expect((new Date((await user.ledger())[0].createdAt) - paidAt) / 86_400_000).toBeCloseTo(3, 2);
  });
});
