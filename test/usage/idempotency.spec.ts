import { ok } from '../support/api-client.js';
import { times, useHub } from '../support/hub.js';
import { faultIn, refusal } from '../support/refusals.js';

const hub = useHub();

const USAGE = '/api/billing/usage';
const call = (user, more = {}) => ({
  ...user.subject,
  product: 'talk',
  usageType: 'voice_minute',
  quantity: 31,
  idempotencyKey: 'call-1',
  ...more,
});
const send = (user, more?) => hub.backend.post(USAGE, call(user, more));
const standing = async (user) => [(await user.entitlement('talk')).usage.voice_minutes, await user.balance()];
const recordedCount = (bodies) => bodies.filter(({ recorded }) => recorded).length;

test('a repeat gets the first answer, whatever has happened since', async () => {
  const user = await hub.user({ credits: 1 });
  const first = await ok(send(user));
  await user.report('talk', 'voice_minute', 24);
  expect(await ok(send(user))).toEqual({ ...first, recorded: false, duplicate: true });
  expect(await standing(user)).toEqual([55, 0]);
});

test('twenty at once count once', async () => {
  const user = await hub.user({ credits: 1 });
  expect(recordedCount(await times(20, () => ok(send(user))))).toBe(1);
  expect(await standing(user)).toEqual([31, 0.96]);
});

test('twice in one batch counts once, and so does a batch that is sent again', async () => {
  const user = await hub.user({ credits: 1 });
  const events = [call(user), call(user), call(user, { quantity: 2 })];
  const batch = async () => (await ok(hub.backend.post(`${USAGE}/batch`, { events }))).results;
  const conflict = { error: 'idempotency_conflict' };
  expect(await batch()).toMatchObject([{ recorded: true }, { duplicate: true }, conflict]);
  expect(await batch()).toMatchObject([{ duplicate: true }, { duplicate: true }, conflict]);
  expect(await standing(user)).toEqual([31, 0.96]);
});

test('another quantity is a conflict, and another spelling of the same report is not', async () => {
  const user = await hub.user({ credits: 1 });
  await ok(send(user));
  expect(await send(user, { quantity: 31.000001 })).toMatchObject(refusal(409, 'idempotency_conflict'));
  const respelt = { quantity: '31.0', product: 'TALK', usageType: 'voice_minutes' };
  expect((await ok(send(user, respelt))).duplicate).toBe(true);
});

test('its scope is the account, the product and the meter', async () => {
  const [user, other] = await times(2, () => hub.user({ credits: 1 }));
  const answers = [
    ...[send(user), send(other), send(user, { idempotencyKey: 'CALL-1', quantity: 1 })],
    ...[send(user, { usageType: 'api_call' }), send(user, { product: 'send', usageType: 'api_call' })],
  ];
  expect(recordedCount(await Promise.all(answers.map(ok)))).toBe(5);
});

test('a 402 leaves the key unused', async () => {
  const user = await hub.user();
  expect((await send(user)).status).toBe(402);
  await user.grant(1);
  expect((await ok(send(user, { quantity: 32 }))).recorded).toBe(true);
});

test('the header is the same key as the field, and must not contradict it', async () => {
  const user = await hub.user({ credits: 1 });
  const backend = hub.backend.with({ 'idempotency-key': 'call-1' });
  expect((await ok(backend.post(USAGE, call(user, { idempotencyKey: null })))).recorded).toBe(true);
  expect((await ok(send(user))).duplicate).toBe(true);
  expect(await backend.post(USAGE, call(user, { idempotencyKey: 'call-2' }))).toMatchObject(faultIn('idempotencyKey'));
});

test.each(['NULL', '{a,"b"}\\', "'; --", ' spaced ', 'ключ 🔑', 'k'.repeat(255)])('the key %j is text', async (key) => {
  const user = await hub.user({ credits: 1 });
  await ok(send(user, { idempotencyKey: key }));
  expect((await ok(send(user, { idempotencyKey: key }))).duplicate).toBe(true);
});

test('two replicas count each key once, and spend one balance', async () => {
  const user = await hub.user({ credits: 0.4 });
  await user.report('talk', 'voice_minute', 30);
  const replica = await hub.replica();
  try {
    const answers = await times(60, (n) =>
      [hub, replica][n % 2].backend.post(USAGE, call(user, { quantity: 1, idempotencyKey: `call-${n >> 1}` })),
    );
    expect(recordedCount(answers.map(({ body }) => body))).toBe(10);
    expect(answers.filter(({ status }) => status === 402)).toHaveLength(40);
    expect(await standing(user)).toEqual([40, 0]);
  } finally {
    await replica.process.stop();
  }
});

test.each(['SIGTERM', 'SIGKILL'])('%s amid reports loses none that was answered, and doubles none', async (signal) => {
  const user = await hub.user({ credits: 10 });
  const numbered = (n) => send(user, { quantity: 1, idempotencyKey: `call-${n}` });
  const answered = [];
  let stopped;
  await times(20, async (lane) => {
    for (let n = lane; n < 200 && !stopped; n += 20) {
      if ((await numbered(n).catch(() => null))?.status === 200) answered.push(n);
      if (answered.length >= 50) stopped ??= hub.process.stop(signal);
    }
  });
  await hub.restart(signal);
  const retried = await times(200, (n) => ok(numbered(n)));
  expect(answered.filter((n) => !retried[n].duplicate)).toEqual([]);
  expect(await standing(user)).toEqual([200, 3.2]);
});

test('a key outlasts its period, and the window of its timestamp', async () => {
  const user = await hub.user({ credits: 1 });
  const timestamp = await hub.settle();
  await ok(send(user, { timestamp }));
  await hub.advance({ days: 35, minutes: 1 });
  expect((await ok(send(user, { timestamp }))).duplicate).toBe(true);
  expect(await standing(user)).toEqual([0, 0.96]);
});
