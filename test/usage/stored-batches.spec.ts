import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ok } from '../support/api-client.js';
import { eventually } from '../support/eventually.js';
import { times, useHub, YEAR } from '../support/hub.js';
import { newOrg } from '../support/org.js';
import { ROOT } from '../support/process.js';
import { refusal } from '../support/refusals.js';

const BATCH = '/api/billing/usage/batch';
const catalog = readFileSync(join(ROOT, 'catalog.yaml'), 'utf8').replace(
  'lowBalance: 1',
  '$&\n  signupGrant: { amount: 2, expiresInDays: 10 }',
);
const hub = useHub({ catalog, allowErrors: true });

const minutes = (user, quantity, more?) => ({
  ...user.subject,
  product: 'talk',
  usageType: 'voice_minute',
  quantity,
  ...more,
});
const read = (batchId, client = hub.backend) => client.get(`${BATCH}/${batchId}`);

test('a sign-up grant goes once to each new user and to no organisation, and expires', async () => {
  const user = hub.newUser();
  await times(10, () => user.entitlement('talk'));
  const org = await newOrg(hub, { owner: user });
  await user.grant(1, { kind: 'referral' });
  expect([await user.balance(), await org.account.balance()]).toEqual([3, 0]);
  await hub.advance({ days: 11 });
  expect((await user.ledger()).map(({ kind, amount }) => [kind, amount])).toEqual([
    ['signup', 2],
    ['referral', 1],
    ['expiry', -2],
  ]);
});

test('a stored batch is metered with allowDebt, and each report has its own result', async () => {
  const user = hub.newUser();
  const events = [
    minutes(user, 100, { allowDebt: false, metadata: { note: 'a\0' } }),
    minutes(user, 'many'),
    minutes(user, 1),
  ];
  const { status, body } = await hub.backend.post(BATCH, { async: true, events });
  expect(status).toBe(202);
  await hub.settle();
  expect(await ok(user.get(`/usage/batch/${body.batchId}`))).toMatchObject({
    status: 'completed',
    results: [{ creditsRemaining: -0.8 }, { status: 400 }, { newUsage: 101 }],
  });
  const narrower = hub.withKey((await hub.issueKey({ products: ['talk'] })).key);
  expect(await read(body.batchId, narrower)).toMatchObject(refusal(404, 'not_found'));
});

test('a batch counts once when it is sent twice at once', async () => {
  const user = hub.newUser();
  const batch = { async: true, idempotencyKey: 'flush-1', events: [minutes(user, 3), minutes(user, 3)] };
  const [first, second] = await times(2, () => ok(hub.backend.post(BATCH, batch)));
  expect(second).toEqual(first);
  expect(await hub.backend.post(BATCH, { ...batch, events: [] })).toMatchObject(refusal(409, 'idempotency_conflict'));
  await hub.settle();
  expect((await user.entitlement('talk')).usage.voice_minutes).toBe(6);
});

test("a batch whose worker died after metering it is not counted again, and stays in its arrival's period", async () => {
  await hub.moveTo(`${YEAR}-01-31T23:55:00Z`);
  const user = hub.newUser();
  // The job's last write is refused, as if its worker had died just before it.
  await hub.sql('ALTER TABLE usage_batches ADD CONSTRAINT dies CHECK (results IS NULL) NOT VALID');
  const { batchId } = await ok(hub.backend.post(BATCH, { async: true, events: [minutes(user, 7)] }));
  await hub.process.printed(/A job failed and will run again/);
  expect(await ok(read(batchId))).toMatchObject({ status: 'pending', results: null });
  await hub.sql(
    "ALTER TABLE usage_batches DROP CONSTRAINT dies; UPDATE usage_batches SET leased_until = NULL, due_at = due_at + interval '1 hour'",
  );
  await hub.advance({ hours: 2 });
  expect(await ok(read(batchId))).toMatchObject({ status: 'completed', results: [{ newUsage: 7 }] });
  const counters = await hub.sql('SELECT used FROM usage_counters WHERE account_id = $1', [await user.accountId()]);
  expect([counters, (await user.entitlement('talk')).usage.voice_minutes]).toEqual([[{ used: '7000000' }], 0]);
});

async function runAgain(table) {
  await hub.sql(`ALTER TABLE ${table} DROP CONSTRAINT dies; UPDATE usage_batches SET leased_until = NULL`);
  await hub.settle();
}
const failures = () => hub.process.logs.filter((line) => /A job failed/.test(JSON.stringify(line))).length;

async function storeFailing(table, check, event) {
  const before = failures();
  await hub.sql(`ALTER TABLE ${table} ADD CONSTRAINT dies CHECK (${check}) NOT VALID`);
  const { batchId } = await ok(hub.backend.post(BATCH, { async: true, events: [event] }));
  await eventually(() => expect(failures()).toBeGreaterThan(before));
  return batchId;
}

test('a batch that runs again keeps to its first account, though the default account has changed', async () => {
  const user = hub.newUser();
  const org = await newOrg(hub, { owner: user });
  await storeFailing('usage_batches', 'results IS NULL', minutes(user, 7));
  await hub.sql('UPDATE users SET default_org_id = $1 WHERE email = $2', [org.id, user.email]);
  await runAgain('usage_batches');
  const used = async (orgId) => (await user.entitlement('talk', { orgId })).usage.voice_minutes;
  expect([await used('personal'), await used(undefined)]).toEqual([7, 0]);
});

test('a report that meets a fault in the hub is tried again', async () => {
  const batchId = await storeFailing('usage_events', 'false', minutes(hub.newUser(), 7));
  await runAgain('usage_events');
  expect(await ok(read(batchId))).toMatchObject({ status: 'completed', results: [{ newUsage: 7 }] });
});
