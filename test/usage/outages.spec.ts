import { setTimeout as pause } from 'node:timers/promises';
import { whileLocked } from '../support/account-lock.js';
import { ok } from '../support/api-client.js';
import { DatabaseProxy } from '../support/database-proxy.js';
import { Customer } from '../support/customer.js';
import { times, useHub } from '../support/hub.js';
import { refusal } from '../support/refusals.js';

const hub = useHub();

const UNAVAILABLE = refusal(503, 'service_unavailable', { fallback: 'allow' });
const tryCall = (user, more?) => user.tryReport('talk', 'api_call', 1, more);
const used = async (user) => (await user.entitlement('talk')).usage.api_calls;

describe('an account that is locked elsewhere', () => {
  test('holds up no other, and its own reports go on when it is free', async () => {
    const [locked, other] = await times(2, () => hub.user({ credits: 1 }));
    const { waiting } = await whileLocked(hub, [locked], async () => {
      const waiting = times(5, () => tryCall(locked));
      expect((await tryCall(other)).status).toBe(200);
      expect(await used(locked)).toBe(0);
      return { waiting };
    });
    expect((await waiting).map(({ body }) => body.newUsage).sort()).toEqual([1, 2, 3, 4, 5]);
  });

  test('gets 503 while the lock lasts, with nothing recorded later, however many such accounts there are', async () => {
    const [other, ...locked] = await times(13, () => hub.user({ credits: 1 }));
    await whileLocked(hub, locked, async () => {
      const waiting = Promise.all(locked.map((user) => tryCall(user)));
      for (let n = 0; n < 5; n++) await ok(tryCall(other));
      expect(await waiting).toMatchObject(locked.map(() => UNAVAILABLE));
    });
    for (const user of locked) expect((await ok(tryCall(user))).newUsage).toBe(1);
  });

  test('can still be read, and its readers take no connection from the others', async () => {
    const locked = await hub.user({ credits: 1 });
    await whileLocked(hub, [locked], async () => {
      const balances = times(15, () => locked.balance());
      balances.catch(() => undefined);
      await locked.limits('talk');
      await ok(tryCall(hub.newUser()));
      expect(new Set(await balances)).toEqual(new Set([1]));
    });
  });

  test('fails alone in a batch', async () => {
    const [locked, other] = await times(2, () => hub.user({ credits: 1 }));
    const events = [locked, other].map((user) => ({
      ...user.subject,
      product: 'talk',
      usageType: 'api_call',
      quantity: 1,
    }));
    const answer = await whileLocked(hub, [locked], () => ok(hub.backend.post('/api/billing/usage/batch', { events })));
    expect(answer.results).toMatchObject([UNAVAILABLE.body, { recorded: true }]);
  });
});

describe('when the database is away', () => {
  let proxy, replica;
  beforeAll(async () => {
    proxy = await new DatabaseProxy(hub.env.DATABASE_URL).start();
    replica = await hub.replica(['serve'], { DATABASE_URL: proxy.url });
  });
  afterAll(async () => {
    await replica.process.stop();
    await proxy.close();
  });

  const throughProxy = (user) => new Customer(replica, user.subject);

  /** As a caller retries: a connection that broke unnoticed fails one more request. */
  async function retried(send) {
    for (;;) {
      const answer = await send();
      if (answer.status !== 503) return ok(answer);
      await pause(20);
    }
  }

  test.each(['cut', 'silence'])('(%s) every route answers 503 with a fallback, and the hub recovers', async (fault) => {
    const user = throughProxy(await hub.user({ credits: 1 }));
    await retried(() => tryCall(user));
    proxy[fault]();
    const events = [{ product: 'talk', usageType: 'api_call', quantity: 1 }];
    const answers = await Promise.all([
      ...[tryCall(user), tryCall(throughProxy(hub.newUser())), user.post('/usage/batch', { events })],
      ...[user.post('/entitlement', { product: 'talk' }), user.get('/limits', { product: 'talk' })],
      ...[user.get('/entitlements'), user.get('/credits'), user.get('/credits/transactions'), user.tryGrant(1)],
      replica.anonymous.get('/health/ready'),
    ]);
    expect(answers).toMatchObject(answers.map(() => UNAVAILABLE));
    expect((await replica.anonymous.get('/health/live')).status).toBe(200);

    proxy.restore();
    expect(await retried(() => tryCall(user))).toMatchObject({ newUsage: 2, creditsRemaining: 1 });
    expect(await retried(() => replica.anonymous.get('/health/ready'))).toEqual({ status: 'ok' });
  });

  test('a commit whose reply is lost gives 503, and the retry counts once', async () => {
    const user = throughProxy(await hub.user({ credits: 1 }));
    await retried(() => tryCall(user));
    proxy.loseCommitReply('unheard');
    const send = () => tryCall(user, { idempotencyKey: 'unheard' });
    expect(await send()).toMatchObject(UNAVAILABLE);
    expect(await retried(send)).toMatchObject({ duplicate: true, newUsage: 2 });
  });
});
