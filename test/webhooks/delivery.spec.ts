import { ok } from '../support/api-client.js';
import { eventually } from '../support/eventually.js';
import { times, useHub } from '../support/hub.js';
import { faultIn } from '../support/refusals.js';
import { listen } from '../support/stripe-watch.js';
import { ENDPOINTS, useEndpoints } from './subscribe.js';

const [MINUTE, HOUR] = [60, 3600];

describe('in the sandbox', () => {
  const hub = useHub();
  const subscribe = useEndpoints(hub);

  test('a failing delivery walks the whole schedule, and then its endpoint is disabled', async () => {
    const endpoint = await subscribe({ events: ['credits.added'] });
    endpoint.receiver.answer(500);
    await hub.user({ credits: 1 });
    await hub.advance({ days: 2 });
    expect(await endpoint.read()).toMatchObject({ enabled: true, failingSince: expect.any(String) });
    await hub.advance({ days: 5 });

    const [{ status, attempts }] = await endpoint.deliveries();
    const seconds = attempts.map(({ createdAt }) => Date.parse(createdAt) / 1000);
    const schedule = [5, MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 5 * HOUR, 10 * HOUR, 24 * HOUR, 24 * HOUR];
    // The billing clock runs on while an attempt is made.
    const gaps = seconds.slice(1).map((time, index) => Math.floor((time - seconds[index]) / 5) * 5);
    expect([status, gaps]).toEqual(['failed', schedule]);
    expect(attempts[0]).toMatchObject({ status: 500, response: 'status 500', durationMs: expect.any(Number) });
    expect(new Set(endpoint.receiver.requests.map(({ body, headers }) => headers['webhook-id'] + body)).size).toBe(1);
    expect(await endpoint.read()).toMatchObject({ enabled: false, disabledReason: 'failing' });
  });

  test('an endpoint that refuses one event but takes others stays enabled, and that event can be retried', async () => {
    const endpoint = await subscribe({ events: ['customer.updated'] });
    const { receiver } = endpoint;
    receiver.respond = (response) =>
      response.writeHead(receiver.requests.at(-1).body.includes('.low') ? 400 : 204).end();
    const { id } = await endpoint.test('credits.low');
    await hub.advance({ days: 1 });
    await endpoint.test();
    await hub.advance({ days: 3 });
    expect((await endpoint.read()).enabled).toBe(true);
    expect(await endpoint.deliveries({ status: 'failed' })).toMatchObject([{ id }]);

    receiver.answer(200);
    await ok(hub.admin.post(`${ENDPOINTS}/deliveries/${id}/retry`));
    await hub.settle();
    expect((await endpoint.deliveries())[1]).toMatchObject({ id, status: 'succeeded', attempts: { length: 11 } });
    expect((await endpoint.read()).failingSince).toBeNull();
  });

  test('a redirect is a failure, and is not followed', async () => {
    const endpoint = await subscribe();
    endpoint.receiver.answer(307, { location: '/elsewhere' });
    await endpoint.test();
    await hub.settle();
    expect(await endpoint.deliveries()).toMatchObject([{ status: 'pending', attempts: [{ status: 307 }] }]);
    expect(endpoint.receiver.requests.map(({ path }) => path)).toEqual(['/hook']);
  });

  test('a 410 disables the endpoint at once', async () => {
    const endpoint = await subscribe();
    endpoint.receiver.answer(410);
    await endpoint.test();
    await hub.advance({ days: 1 });
    expect(await endpoint.read()).toMatchObject({ enabled: false, disabledReason: 'gone' });
    expect(await endpoint.deliveries()).toMatchObject([{ status: 'failed', attempts: [{ status: 410 }] }]);
  });

  test('Retry-After is heeded, up to a day', async () => {
    const endpoint = await subscribe();
    endpoint.receiver.respond = (response, count) =>
      response.writeHead(count < 3 ? 429 : 200, { 'retry-after': count === 1 ? '600' : '9999999999999999' }).end();
    await endpoint.test();
    const counts = [];
    for (const minutes of [9, 2, 23 * 60, 60]) {
      await hub.advance({ minutes });
      counts.push(endpoint.receiver.requests.length);
    }
    expect(counts).toEqual([1, 2, 2, 3]);
  });

  test('an endless reply is cut off, and any bytes in it can be stored', async () => {
    const endpoint = await subscribe();
    endpoint.receiver.respond = (response) => {
      const flood = () => response.destroyed || response.write(Buffer.alloc(65_536, 'a\0'), () => setImmediate(flood));
      flood();
    };
    await endpoint.test();
    await hub.settle();
    const [{ status, attempts }] = await endpoint.deliveries();
    expect([status, attempts[0].response]).toEqual(['succeeded', 'a\uFFFD'.repeat(512)]);
  });

  test('a silent receiver times out, and holds up no other meanwhile', async () => {
    const [silent, other] = await times(2, () => subscribe({ events: ['customer.created'] }));
    silent.receiver.respond = () => undefined;
    const events = Array.from({ length: 40 }, () => ({
      ...hub.newUser().subject,
      product: 'talk',
      usageType: 'api_call',
      quantity: 1,
    }));
    await ok(hub.backend.post('/api/billing/usage/batch', { events }));
    await other.receiver.received(40);
    expect(silent.receiver.requests).toHaveLength(4);

    silent.receiver.answer(200);
    await hub.advance({ minutes: 1 });
    const deliveries = await silent.deliveries();
    expect(new Set(deliveries.map(({ status }) => status))).toEqual(new Set(['succeeded']));
    const timedOut = deliveries.filter(({ attempts }) => attempts[0].error === 'No reply came within 10 seconds.');
    expect(timedOut).toHaveLength(4);
  });

  test('an event survives a hub that dies before relaying it, and a worker that dies while sending it', async () => {
    const endpoint = await subscribe({ events: ['credits.added'] });
    const { receiver } = endpoint;
    receiver.respond = () => undefined;
    const withoutWorker = await hub.replica(['serve', '--no-worker']);
    await hub.process.stop();
    await withoutWorker.newUser().grant(5);
    await withoutWorker.process.stop('SIGKILL');
    expect(receiver.requests).toEqual([]);

    await hub.restart();
    await receiver.received(1);
    receiver.answer(200);
    await hub.restart('SIGKILL');
    const [first, second] = await endpoint.events();
    expect([first.data.amount, second]).toEqual([5, first]);
    expect(await endpoint.deliveries()).toMatchObject([{ status: 'succeeded' }]);
  });
});

const absentStripe = await listen((_, response) =>
  response.writeHead(401).end('{"error": {"type": "invalid_request_error"}}'),
);

describe('outside the sandbox', () => {
  const stripe = { STRIPE_SECRET_KEY: 'sk_test_unused', STRIPE_API_URL: absentStripe.url };
  const hub = useHub({ env: { ...stripe, WEBHOOK_PRIVATE_HOSTS: '127.0.0.1' } });
  const subscribe = useEndpoints(hub);

  test('loopback works while it is listed, and is refused at each delivery once it is not', async () => {
    const endpoint = await subscribe();
    await endpoint.test();
    await eventually(async () => expect(await endpoint.deliveries()).toMatchObject([{ status: 'succeeded' }]));

    await hub.restart('SIGTERM', { WEBHOOK_PRIVATE_HOSTS: '' });
    const url = endpoint.receiver.url;
    for (const refused of [url, url.replace('http:', 'https:'), url.replace('http://127.0.0.1', 'https://localhost')]) {
      expect(await hub.admin.post(ENDPOINTS, { url: refused })).toMatchObject(faultIn('url'));
    }
    await endpoint.test();
    await eventually(async () =>
      expect((await endpoint.deliveries())[0].attempts[0].error).toMatch(/WEBHOOK_PRIVATE_HOSTS/),
    );
    expect(endpoint.receiver.requests).toHaveLength(1);
  });
});
