import { overageOf, teamOwing } from '../invoices/support.js';
import { ok } from '../support/api-client.js';
import { useHub, YEAR } from '../support/hub.js';
import { newOrg } from '../support/org.js';
import { Receiver } from '../support/receiver.js';
import { deliver, Finance, WEBHOOK_SECRET } from '../support/stripe.js';

const hub = useHub({
  env: {
    USAGE_RETENTION_DAYS: '35',
    DELIVERY_RETENTION_DAYS: '7',
    EVENT_RETENTION_DAYS: '7',
    STRIPE_EVENT_RETENTION_DAYS: '31',
    STRIPE_WEBHOOK_SECRET: WEBHOOK_SECRET,
  },
});
const on = (day) => `${YEAR}-${day}T00:00:00Z`;
const column = async (sql) => (await hub.sql(sql)).map((row) => Object.values(row)[0]);
const problems = async () => (await ok(hub.admin.get('/api/admin/verify'))).problems.map(({ check }) => check);
const listed = async (user) => (await ok(user.get('/usage/events'))).data;
const report = (user, idempotencyKey) => user.report('talk', 'voice_minute', 31, { idempotencyKey });

// One story serves all the tests, because moving the clock is what takes the time.
let payer, team, org, holds, batchId, depositEvents;
const seen = {};

async function figures() {
  const history = (user, groupBy) =>
    ok(user.get('/usage', { from: on('01-01'), to: on('02-01'), groupBy, byMember: true }));
  const finance = (name) => ok(hub.admin.get(`/api/admin/reports/${name}`, { month: `${YEAR}-01` }));
  return Promise.all([
    ...[payer, team, org.owner].flatMap((user) => ['hour', 'month'].map((groupBy) => history(user, groupBy))),
    ...['credits', 'ledger', 'subscriptions'].map(finance),
    hub.sql(`SELECT * FROM usage_counters WHERE period_start < '${on('02-01')}' ORDER BY 1, 2, 3, 4, 5`),
  ]);
}

async function useInJanuary() {
  const receiver = await Receiver.start();
  await ok(hub.admin.post('/api/admin/webhook-endpoints', { url: receiver.url, events: ['credits.*'] }));
  payer = hub.newUser();
  const checkoutUrl = await payer.startDeposit(10);
  await ok(hub.pay(checkoutUrl));
  await hub.settle();
  depositEvents = await new Finance(hub).eventsOf(checkoutUrl);
  await report(payer, 'first');
  await payer.report('talk', 'voice_minute', 2, { timestamp: on('01-03'), metadata: { call: 'late' } });
  for (const level of [80, 60]) await payer.report('talk', 'storage_mb', level, { set: true });
  const hold = (more?) =>
    ok(payer.post('/holds', { product: 'talk', usageType: 'voice_minute', quantity: 2, ...more }));
  holds = [await hold(), await hold(), await hold({ settlementKey: 'call-1' })];
  for (const { id } of [holds[0], holds[2]]) await ok(payer.post(`/holds/${id}/settle`, { quantity: 1 }));

  team = await teamOwing(hub, 3);
  await team.report('talk', 'storage_mb', 10240 + 20480);
  org = await newOrg(hub, { credits: 5, members: ['member'] });
  await report(org.members[0], 'theirs');
  const events = Array(700).fill({ ...org.owner.subject, product: 'talk', usageType: 'api_call', quantity: 1 });
  await ok(hub.backend.post('/api/billing/usage/batch', { events }));
  ({ batchId } = await ok(hub.backend.post('/api/billing/usage/batch', { events, async: true })));

  const leaver = hub.newUser();
  await leaver.report('talk', 'api_call', 1, { idempotencyKey: leaver.email });
  const terms = { product: 'talk', usageType: 'api_call', quantity: 1, settlementKey: `${leaver.email}:held` };
  await ok(leaver.post(`/holds/${(await ok(leaver.post('/holds', terms))).id}/settle`, { quantity: 1 }));
  await ok(hub.admin.post(`/api/admin/customers/${await leaver.accountId()}/erase`));
  await hub.settle();
  await ok(hub.admin.delete(`/api/admin/orgs/${org.id}/members/${org.members[0].id}`));
  receiver.close();
}

/** More accounts than one step visits, and old rows that are not finished with. */
const LEFTOVERS_SQL = `
  INSERT INTO accounts (id, created_at) SELECT gen_random_uuid(), now() FROM generate_series(1, 1200);
  INSERT INTO stripe_events (id, type, status, received_at, due_at) VALUES
    ('evt_failed', 'invoice.paid', 'failed', '${on('01-10')}', NULL),
    ('evt_waiting', 'invoice.paid', 'pending', '${on('01-10')}', '${on('12-01')}');
  UPDATE mails SET status = 'pending', due_at = '${on('12-01')}' WHERE position = 1;
  UPDATE webhook_deliveries SET status = 'pending', due_at = '${on('12-01')}' WHERE position = 1`;

/** Every third step loses its connection once its rows are deleted, and before its cursor is stored. */
const DEATHS_SQL = `
  CREATE SEQUENCE steps;
  CREATE FUNCTION die() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    IF nextval('steps') % 3 = 1 THEN PERFORM pg_terminate_backend(pg_backend_pid()), pg_sleep(1); END IF;
    RETURN new;
  END $$;
  CREATE TRIGGER die BEFORE UPDATE ON prunings FOR EACH ROW WHEN (new.name = 'usage_events') EXECUTE FUNCTION die()`;

beforeAll(async () => {
  await useInJanuary();
  await hub.sql(LEFTOVERS_SQL);
  await hub.moveTo(on('02-14'));
  seen.repeat = await report(payer, 'first');
  seen.figures = await figures();

  await hub.sql(`UPDATE prunings SET due_at = '${on('12-01')}'`);
  await hub.moveTo(on('03-10'));
  const replica = await hub.replica();
  try {
    await hub.sql(`UPDATE prunings SET due_at = '${on('03-10')}'; ${DEATHS_SQL}`);
    await Promise.all([hub.settle(), replica.settle()]);
  } finally {
    await replica.process.stop();
    await hub.sql('DROP FUNCTION die CASCADE');
  }
  seen.unbilled = await listed(team);
  await hub.moveTo(on('03-12'));
});

test('a key still counts once on its 35th day', () => {
  expect(seen.repeat).toMatchObject({ duplicate: true });
});

test('old reports go, with their keys, holds and batches', async () => {
  expect(await listed(org.owner)).toEqual([]);
  expect(await listed(payer)).toMatchObject([{ kind: 'carry', timestamp: on('03-01') }]);
  for (const table of ['usage_receipts', 'holds']) expect(await hub.sql(`SELECT * FROM ${table}`)).toEqual([]);
  for (const { id } of holds) expect((await payer.post(`/holds/${id}/settle`, { quantity: 1 })).status).toBe(404);
  expect((await hub.backend.get(`/api/billing/usage/batch/${batchId}`)).status).toBe(404);
});

test('no total changes, though two workers pruned at once and died halfway', async () => {
  expect(Number(await column('SELECT last_value FROM steps'))).toBeGreaterThan(3);
  expect(await figures()).toEqual(seen.figures);
  expect(await problems()).toEqual([]);
});

test('overage is kept until it is billed, and is billed once', async () => {
  expect(seen.unbilled.map(({ timestamp }) => timestamp)).toEqual([on('03-01'), on('02-01')]);
  expect((await listed(team)).map(({ timestamp }) => timestamp)).toEqual([on('03-01')]);
  expect(await overageOf(team)).toEqual([
    ['paid', { 'talk storage_mb': 1, 'talk voice_minutes': 3 }],
    ['paid', { 'talk storage_mb': 1 }],
  ]);
});

test('of old deliveries, mail and Stripe events, only the unfinished stay', async () => {
  const old = (table, time = 'created_at') => `FROM ${table} WHERE ${time} < '${on('02-01')}' ORDER BY 1`;
  expect(await column(`SELECT status ${old('webhook_deliveries')}`)).toEqual(['pending']);
  expect(await column(`SELECT status ${old('mails')}`)).toEqual(['pending']);
  expect(await column(`SELECT id ${old('stripe_events', 'received_at')}`)).toEqual(['evt_failed', 'evt_waiting']);
  const types = await column(`SELECT DISTINCT type ${old('events')}`);
  expect(types.filter((type) => !type.startsWith('subscription.'))).toEqual(['credits.added', 'org.member_added']);
});

test('a pruned Stripe event that comes again credits nothing', async () => {
  const ledger = await payer.ledger();
  for (const event of depositEvents) await ok(deliver(hub, event));
  await hub.settle();
  expect(await hub.sql('SELECT status FROM stripe_events WHERE id = $1', [depositEvents[0].id])).toEqual([
    { status: 'synced' },
  ]);
  expect(await payer.ledger()).toEqual(ledger);
});

test("an account's events go on from their last number", async () => {
  const [last] = await column(`SELECT event_sequence::integer FROM accounts WHERE id = '${await payer.accountId()}'`);
  await payer.grant(1);
  const { data } = await ok(hub.admin.get('/api/admin/events', { userEmail: payer.email }));
  expect(last).toBeGreaterThan(data.length);
  expect(data[0]).toMatchObject({ type: 'credits.added', sequence: last + 1 });
});

test("a former member's export has their pruned usage, and their erasure still reaches the organisation", async () => {
  const { id, email } = org.members[0];
  const { prunedUsage } = await ok(hub.admin.get(`/api/admin/customers/${id}/export`));
  expect(prunedUsage).toMatchObject([{ accountId: org.id, reports: 1, change: 31, charged: 0.04 }]);
  await ok(hub.admin.post(`/api/admin/customers/${id}/erase`));
  expect(await column(`SELECT id FROM events WHERE strpos(data::text, '${email}') > 0`)).toEqual([]);
});

test.each([
  ['counter', 'usage_counters', 'used', `period_start < '${on('02-01')}'`],
  ['gauge', 'gauge_levels', 'level', 'true'],
  ['ledger', 'ledger_entries', 'amount_micros', "kind = 'usage'"],
  ['charge', 'ledger_entries', 'amount_micros', "kind = 'usage'"],
  ['charge', 'usage_sums', 'charges', 'true'],
  ['counter', 'usage_sums', 'quantity', 'true'],
])('the check "%s" of verify still finds a change in %s.%s', async (check, table, name, where) => {
  const shift = (by) =>
    hub.sql(`SET session_replication_role = replica; UPDATE ${table} SET ${name} = ${name} + ${by} WHERE ${where}`);
  await shift(1);
  const found = await problems();
  await shift(-1);
  expect(found).toContain(check);
});
