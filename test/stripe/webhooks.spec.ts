import { ok } from '../support/api-client.js';
import { RETURN_URL } from '../support/customer.js';
import { times, useHub } from '../support/hub.js';
import { comeBack, deliver, Finance, newEvent, signature, WEBHOOK_SECRET } from '../support/stripe.js';

const OLD_SECRET = 'whsec_being_rolled';
const hub = useHub({ env: { STRIPE_WEBHOOK_SECRET: `${OLD_SECRET}, ${WEBHOOK_SECRET}` } });
const finance = new Finance(hub);

// The sandbox sends nothing, so only what a test delivers arrives.
beforeEach(() => hub.faults({ webhooks: 'drop' }));

const amountsOf = async (user) => (await user.ledger()).map(({ amount }) => amount);
const storedAs = async ({ id }) =>
  (await hub.sql('SELECT status FROM stripe_events WHERE id = $1', [id])).map(({ status }) => status);

async function unheardPayment(card?) {
  const user = hub.newUser();
  const url = await user.startDeposit(25);
  const { redirectUrl } = await ok(hub.pay(url, card));
  await hub.settle();
  expect(await user.balance()).toBe(0);
  const [event] = await finance.eventsOf(url);
  return { user, url, redirectUrl, event };
}

describe('events are only hints', () => {
  test('one delivered 10 times at once is credited once', async () => {
    const { user, event } = await unheardPayment();
    await times(10, () => ok(deliver(hub, event)));
    await hub.settle();
    expect([await amountsOf(user), await storedAs(event)]).toEqual([[25], ['synced']]);
  });

  test('ten different events and ten returns at once are credited once', async () => {
    const { user, event, redirectUrl } = await unheardPayment();
    const hint = () => ok(deliver(hub, newEvent(event.type, event.data.object)));
    await times(10, () => Promise.all([hint(), comeBack(hub, redirectUrl)]));
    await hub.settle();
    expect(await amountsOf(user)).toEqual([25]);
    expect([(await user.events('checkout.completed')).length, (await user.events('credits.added')).length]).toEqual([
      1, 1,
    ]);
  });

  test.each(['normal', 'duplicate', 'shuffle', 'drop'])(
    'with delivery "%s", a story ends the same',
    async (webhooks) => {
      await hub.faults({ webhooks });
      const user = hub.newUser();
      const [card, debit, bounce] = await Promise.all([10, 25, 50, 100].map((amount) => user.startDeposit(amount)));
      await hub.pay(card, '4000000000000002');
      await Promise.all([hub.pay(card), hub.pay(debit, 'bank_debit'), hub.pay(bounce, 'bank_debit_fails')].map(ok));
      await hub.advance({ days: 4 });
      expect(await amountsOf(user)).toEqual([10, 25]);
      const endings = (await user.events('checkout.')).filter(({ type }) => type !== 'checkout.created');
      expect(endings.map(({ data }) => `${data.amount} ${data.reason ?? 'paid'}`).sort()).toEqual([
        '10 paid',
        '100 abandoned',
        '25 paid',
        '50 payment_failed',
      ]);
    },
  );

  test('late events that contradict a payment change nothing', async () => {
    const { user, event } = await unheardPayment();
    for (const ending of ['async_payment_failed', 'expired', 'completed']) {
      await ok(
        deliver(hub, newEvent(`checkout.session.${ending}`, { ...event.data.object, payment_status: 'unpaid' })),
      );
      await hub.settle();
      expect(await amountsOf(user)).toEqual([25]);
    }
    expect(await user.events('checkout.expired')).toEqual([]);
  });

  test('one in an old API shape works', async () => {
    const { user, event } = await unheardPayment();
    const { id, object, customer } = event.data.object;
    const session = { id, object, customer, display_items: [{ amount: 999_900, type: 'custom' }] };
    await ok(deliver(hub, newEvent(event.type, session, { api_version: '2019-03-14', request: 'req_1' })));
    await hub.settle();
    expect(await amountsOf(user)).toEqual([25]);
  });

  test('one that calls an unpaid checkout paid gives nothing', async () => {
    const { user, event } = await unheardPayment('bank_debit');
    await ok(deliver(hub, newEvent(event.type, { ...event.data.object, payment_status: 'paid' })));
    await hub.settle();
    expect(await amountsOf(user)).toEqual([]);
  });

  test('an unused type, an unknown customer or none is 200 and changes nothing', async () => {
    const { user, event } = await unheardPayment();
    const events = [
      newEvent('climate.order.created', event.data.object),
      { id: 'evt_thin', object: 'v2.core.event', type: 'v1.billing.meter.error_report_triggered' },
      newEvent(event.type, { id: 'cs_other', customer: 'cus_unknown', metadata: event.data.object.metadata }),
      newEvent(event.type, { id: 'cs_guest', customer: null }),
    ];
    for (const one of events) expect((await deliver(hub, one)).status).toBe(200);
    await hub.settle();
    expect(await Promise.all(events.map(storedAs))).toEqual([[], [], ['ignored'], ['ignored']]);
    expect(await amountsOf(user)).toEqual([]);
  });
});

describe('with every event dropped', () => {
  test('the return from Checkout credits the deposit before it redirects', async () => {
    const { user, redirectUrl } = await unheardPayment();
    expect(await comeBack(hub, redirectUrl)).toBe(`${RETURN_URL}?checkout=success`);
    expect(await amountsOf(user)).toEqual([25]);
  });

  test('a return link that is opened over and over stops asking Stripe', async () => {
    const { redirectUrl } = await unheardPayment('bank_debit');
    await times(10, () => comeBack(hub, redirectUrl));
    await hub.faults({ api: { status: 429, count: 1 } });
    expect(await comeBack(hub, redirectUrl)).toBe(`${RETURN_URL}?checkout=pending`);
    expect((await hub.faults({})).api.count).toBe(1);
    await hub.faults({ api: { count: 0 } });
  });

  test('the re-check credits it when the customer never returns', async () => {
    const { user } = await unheardPayment();
    await hub.advance({ minutes: 5 });
    expect(await amountsOf(user)).toEqual([25]);
  });
});

describe('signatures', () => {
  const post = (header, body) =>
    hub.anonymous.with(header ? { 'stripe-signature': header } : {}).post('/webhooks/stripe', body);

  test('a missing, malformed, foreign, stale or misplaced one is 400, and nothing is stored', async () => {
    const { user, event } = await unheardPayment();
    const body = JSON.stringify(event);
    for (const header of [
      undefined,
      'nonsense',
      't=,v1=',
      signature(body, { secret: 'whsec_other' }),
      signature(body, { ageSeconds: 301 }),
      signature(`${body} `),
      signature(body).replace('v1=', 'v0='),
    ]) {
      expect(await post(header, body)).toMatchObject({
        status: 400,
        body: { details: [{ field: 'Stripe-Signature' }] },
      });
    }
    await hub.settle();
    expect([await storedAs(event), await amountsOf(user)]).toEqual([[], []]);
  });

  test.each([OLD_SECRET, WEBHOOK_SECRET])('%s, one of several secrets, may sign', async (secret) => {
    const { user, event } = await unheardPayment();
    await ok(deliver(hub, event, { secret, ageSeconds: 200 }));
    await hub.settle();
    expect(await amountsOf(user)).toEqual([25]);
  });

  test('one right signature among several passes, on the bytes as they were sent', async () => {
    const body = `${JSON.stringify(newEvent('customer.created', { name: 'Zoë 💳' }), null, '\t')}\r\n`;
    expect((await post(signature(body).replace(',', `,v1=${'0'.repeat(64)},`), body)).status).toBe(200);
  });

  test.each(['', 'not json', 'null', '{}', '{"type":"checkout.session.completed"}'])(
    'the signed body %j, which is no event, is 400',
    async (body) => expect((await deliver(hub, body)).status).toBe(400),
  );
});
