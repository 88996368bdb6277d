import { buffer } from 'node:stream/consumers';
import { ok } from '../support/api-client.js';
import { useHub } from '../support/hub.js';
import { listen, relay } from '../support/stripe-watch.js';
import { deliver, Finance, newEvent, TAKES_EVENTS } from '../support/stripe.js';
import { minutes, overageOf, teamOwing } from './support.js';

const WRITES = /^\/v1\/(invoices|invoiceitems|invoices\/\w+\/(finalize|pay))$/;
const UNHEARD = { writeHead: () => ({ end() {} }), destroy() {} };
const env = { ...TAKES_EVENTS.env };
/** Gives true when it has dealt with the request. */
let interfere;
let proxy;

beforeAll(async () => {
  proxy = await listen(async (request, response) => {
    const content = await buffer(request).catch(() => Buffer.alloc(0));
    const act = () => relay(hub.url, request, content, UNHEARD);
    if (!(await interfere?.(request, response, act))) await relay(hub.url, request, content, response);
  });
  env.STRIPE_API_URL = proxy.url;
});
const hub = useHub({ env });
const finance = new Finance(hub);
afterEach(() => (interfere = undefined));
afterAll(() => proxy.close());

function answer(response, status, body = { error: { type: 'api_error', message: 'Failed.' } }) {
  return response.writeHead(status, { 'stripe-should-retry': 'false' }).end(JSON.stringify(body));
}

/** Fails the first request of each kind of write. A 500 is then given to every request with its key. */
function failEachWriteOnce(fail) {
  const [paths, spentKeys] = [new Set(), new Set()];
  interfere = async ({ method, url, headers }, response, act) => {
    if (method !== 'POST' || !WRITES.test(url)) return false;
    if (spentKeys.has(headers['idempotency-key'])) return answer(response, 500);
    if (paths.has(url)) return false;
    paths.add(url);
    await fail(response, act);
    if (response.statusCode === 500) spentKeys.add(headers['idempotency-key']);
    return true;
  };
  return paths;
}

async function expectChargedOnce(user) {
  expect(await overageOf(user)).toEqual([minutes(2)]);
  expect((await finance.listFor(user, '/invoices')).map(({ total }) => total)).toEqual([200, 2900]);
  expect((await finance.listFor(user, '/charges')).map(({ amount }) => amount)).toEqual([200, 2900]);
  expect(await user.events('payment.')).toMatchObject([{ data: { amount: 29 } }, { data: { amount: 2 } }]);
}

test.each([
  ['answers 429', (response) => answer(response, 429)],
  ['answers 500', (response) => answer(response, 500)],
  ['acts and answers 500', (response, act) => act().then(() => answer(response, 500))],
  ['acts and drops its reply', (response, act) => act().then(() => response.destroy())],
])('there is one invoice and one charge when at each step Stripe %s', async (_, fail) => {
  const user = await teamOwing(hub, 2);
  const failed = failEachWriteOnce(fail);
  await user.do('cancel', { immediately: true });
  await hub.advance({ minutes: 10 });
  expect(failed.size).toBe(4);
  await expectChargedOnce(user);
});

test('a hub that is killed after making the draft finishes it, also when the key has expired', async () => {
  const user = await teamOwing(hub, 2);
  const drafted = new Promise((resolve) => {
    interfere = ({ method, url }, _, act) =>
      method === 'POST' &&
      url === '/v1/invoices' &&
      act()
        .then(resolve)
        .then(() => true);
  });
  await user.do('cancel', { immediately: true });
  await drafted;
  interfere = undefined;
  await hub.sql('DELETE FROM sandbox_replies');
  await hub.restart('SIGKILL');
  await hub.sql('UPDATE overage_bills SET leased_until = NULL');
  await expectChargedOnce(user);
});

test('a refund that fails later is found by an event that names no customer', async () => {
  const user = hub.newUser();
  await user.deposit(25);
  const [{ data: payment }] = await user.events('payment.succeeded');
  const refund = await ok(finance.post('/refunds', { payment_intent: payment.paymentId }));
  await hub.settle();
  const failed = { ...refund, customer: null, status: 'failed', failure_reason: 'lost_or_stolen_card' };
  interfere = ({ url }, response) =>
    url.startsWith('/v1/refunds') &&
    answer(response, 200, { object: 'list', url: '/v1/refunds', has_more: false, data: [failed] });
  for (const type of ['refund.failed', 'refund.updated']) await ok(deliver(hub, newEvent(type, failed)));
  await hub.settle();
  expect(await user.events('payment.refund')).toMatchObject([
    { type: 'payment.refunded' },
    { type: 'payment.refund_failed', data: { refundId: refund.id, amount: 25, reason: 'lost_or_stolen_card' } },
  ]);
});
