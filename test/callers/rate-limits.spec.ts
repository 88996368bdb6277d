import { ok } from '../support/api-client.js';
import { Customer, RETURN_URL } from '../support/customer.js';
import { times, useHub } from '../support/hub.js';
import { refusal } from '../support/refusals.js';

const hub = useHub({ env: { RATE_LIMITS: 'usage=5' } });

const report = { product: 'talk', usageType: 'api_call', quantity: 1 };
const check = (user) => user.post('/entitlement', { product: 'talk' });

test.each([
  ['checks', 100, check],
  ['reports, as the setting says', 5, (user) => user.post('/usage', report)],
  ['deposits', 10, (user) => user.post('/credits/add', { amount: 10, returnUrl: RETURN_URL })],
  ['other requests', 300, (user) => user.get('/limits', { product: 'talk' })],
])('a user has a limit on %s: %d a minute', async (_, limit, send) => {
  const user = hub.newUser();
  for (let sent = 0; sent < limit; sent += 5) await times(5, () => ok(send(user)));
  const refused = await send(user);
  expect(refused).toMatchObject(refusal(429, 'rate_limited'));
  expect(refused.body.retryAfter >= 1 && refused.body.retryAfter <= 60).toBe(true);
  expect(refused.headers.get('retry-after')).toBe(String(refused.body.retryAfter));
  expect((await send(hub.newUser())).status).toBe(200);
});

test('a refused report is not recorded, and other limits are untouched', async () => {
  const user = hub.newUser();
  await times(12, () => user.post('/usage', report));
  expect((await ok(check(user))).usage.api_calls).toBe(5);
});

test("neither another name for the user nor the sandbox's clock lifts a limit", async () => {
  const user = hub.newUser({ userId: 'limited' });
  await times(5, () => ok(user.post('/usage', report)));
  await hub.advance({ minutes: 5 });
  expect((await new Customer(hub, { userId: 'limited' }).post('/usage', report)).status).toBe(429);
});

test('a batch is one request for each of its accounts', async () => {
  const [busy, quiet] = [hub.newUser(), hub.newUser()];
  const batch = (...users) =>
    hub.backend.post('/api/billing/usage/batch', { events: users.map((user) => ({ ...user.subject, ...report })) });
  await times(5, () => ok(batch(...Array(10).fill(busy))));
  expect(await batch(busy, busy)).toMatchObject(refusal(429, 'rate_limited'));
  expect((await ok(batch(busy, quiet))).results).toMatchObject([{ error: 'rate_limited' }, { recorded: true }]);
  expect((await ok(check(busy))).usage.api_calls).toBe(50);
});

test('admin routes have no limit', async () => {
  const user = hub.newUser();
  for (let sent = 0; sent < 305; sent += 5) await times(5, () => user.grant(1, { idempotencyKey: 'once' }));
  expect(await user.balance()).toBe(1);
});
