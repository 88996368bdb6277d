import { buffer } from 'node:stream/consumers';
import { ok } from '../support/api-client.js';
import { ADMIN_KEY, TestHub, useHub } from '../support/hub.js';
import { deliver, Finance, TAKES_EVENTS } from '../support/stripe.js';
import { listen, relay } from '../support/stripe-watch.js';

const SECRET_KEY = 'sk_test_key_of_the_test_suite';
const returnUrl = 'https://app.example.com/billing';

// Another hub's sandbox plays Stripe, behind a gate that can refuse as Stripe would.
const stripe = useHub();
const finance = new Finance(stripe);
let hub, gate, refuse;

beforeAll(async () => {
  gate = await listen(async (request, response) => {
    const content = await buffer(request);
    const [status, error] = refuse?.(content.toString()) ?? [];
    if (status) {
      response.writeHead(status, { 'content-type': 'application/json' });
      return response.end(JSON.stringify({ error: { type: 'invalid_request_error', message: 'Refused.', ...error } }));
    }
    if (request.headers.authorization === `Bearer ${SECRET_KEY}`) request.headers.authorization = `Bearer ${ADMIN_KEY}`;
    await relay(stripe.url, request, content, response);
  });
  const env = { STRIPE_SECRET_KEY: SECRET_KEY, STRIPE_API_URL: gate.url, ALLOWED_ORIGINS: 'https://app.example.com' };
  hub = await new TestHub({ env: { ...env, ...TAKES_EVENTS.env }, allowErrors: true }).start();
});
afterEach(() => (refuse = undefined));
afterAll(() => hub.stop().finally(gate.close));

test('a hub with a Stripe key has no sandbox routes', async () => {
  for (const path of [
    '/sandbox/clock',
    '/sandbox/settle',
    '/sandbox/faults',
    '/sandbox/mail',
    '/sandbox/mailbox',
    '/sandbox/checkout/cs_1',
    '/v1/customers',
  ]) {
    for (const method of ['GET', 'POST']) {
      const response = await fetch(hub.url + path, { method, headers: { 'x-api-key': ADMIN_KEY } });
      expect([response.status, (await response.json()).message]).toEqual([
        404,
        expect.stringContaining('no such route'),
      ]);
    }
  }
  const { paths } = await ok(hub.anonymous.get('/openapi.json'));
  expect(Object.keys(paths).filter((path) => path.startsWith('/sandbox'))).toEqual([]);
});

test('it does not allow a loopback returnUrl that is not listed', async () => {
  const answer = await hub.newUser().post('/credits/add', { amount: 25, returnUrl: 'http://localhost:3000/' });
  expect(answer).toMatchObject({ status: 400, body: { message: expect.stringContaining('ALLOWED_ORIGINS') } });
});

test('it takes a deposit through STRIPE_API_URL and its webhook', async () => {
  const user = hub.newUser();
  const url = await user.startDeposit(25, { returnUrl });
  await ok(stripe.pay(url));
  await ok(deliver(hub, (await finance.eventsOf(url))[0]));
  while ((await user.events('checkout.completed')).length === 0);
  expect(await user.balance()).toBe(25);
});

test('without SMTP_URL it warns once, and stores no mail', async () => {
  while ((await hub.sql('SELECT FROM events WHERE NOT is_relayed')).length > 0);
  expect(await hub.sql('SELECT id FROM mails')).toEqual([]);
  await hub.process.printed(/SMTP_URL.*\n/);
  expect(hub.process.logs.filter(({ msg }) => msg.includes('SMTP_URL'))).toMatchObject([{ level: 'warn' }]);
});

test('a key that Stripe refuses is named in the answer, and stays out of the log', async () => {
  refuse = () => [401, { message: `Invalid API Key provided: ${SECRET_KEY}` }];
  const answer = await hub.newUser().post('/credits/add', { amount: 25, returnUrl });
  expect(answer).toMatchObject({ status: 503, body: { message: expect.stringContaining('STRIPE_SECRET_KEY') } });
  await hub.process.printed(/Invalid API Key provided/);
  expect(hub.process.stdout + JSON.stringify(answer.body)).not.toContain(SECRET_KEY);
});

test('a user whose address Stripe refuses can still pay', async () => {
  refuse = (form) => (form.includes('email=') ? [400, { code: 'email_invalid', param: 'email' }] : undefined);
  const user = hub.newUser({ userEmail: 'zoë@example.com' });
  const { customer } = await finance.session(await user.startDeposit(25, { returnUrl }), { expand: ['customer'] });
  expect(customer).toMatchObject({ email: null, metadata: { account_id: await user.accountId() } });
});

test('an amount that Stripe will not charge is a 400 that says so', async () => {
  refuse = (form) => (form.includes('line_items') ? [400, { code: 'amount_too_small' }] : undefined);
  const answer = await hub.newUser().post('/credits/add', { amount: 10, returnUrl });
  expect(answer).toMatchObject({ status: 400, body: { details: [{ field: 'amount' }] } });
});

test.each([400, 404])("any other %d from Stripe is the hub's fault, and its log has the cause", async (status) => {
  refuse = () => [status, { message: `Cause ${status}` }];
  const body = JSON.stringify({ ...hub.newUser().subject, amount: 10, returnUrl });
  const headers = { 'x-api-key': hub.productKey, 'content-type': 'application/json' };
  expect((await fetch(`${hub.url}/api/billing/credits/add`, { method: 'POST', headers, body })).status).toBe(500);
  await hub.process.printed(new RegExp(`Stripe refused a request: .*Cause ${status}`));
});
