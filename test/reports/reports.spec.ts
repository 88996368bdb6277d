import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { ok } from '../support/api-client.js';
import { connect } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { ADMIN_KEY, times, useHub, YEAR } from '../support/hub.js';
import { newOrg } from '../support/org.js';
import { Finance } from '../support/stripe.js';

const DISPUTED = '4000000000000259';
const hub = useHub();
const [JANUARY, FEBRUARY, MARCH] = ['01', '02', '03'].map((month) => `${YEAR}-${month}`);
const report = (name, month, format?) => ok(hub.admin.get(`/api/admin/reports/${name}`, { month, format }));
const rowsOf = (csv) => parse(csv, { columns: true, bom: true });
const history = (user, query = {}) => ok(user.get('/usage', query));
const quantities = ({ buckets }) => buckets.map(({ quantity }) => quantity);

let talker, keeper, org, january;

/** Writes entries of any kind and date, for an account of their own. */
async function enter(at, kinds, amounts) {
  const user = hub.newUser();
  await user.credits();
  await hub.sql(
    `WITH entries AS (
       INSERT INTO ledger_entries (account_id, sequence, id, kind, amount_micros, balance_after_micros, created_at)
       SELECT $1, n, gen_random_uuid(), kind, amount, sum(amount) OVER (ORDER BY n), $2
       FROM unnest($3::text[], $4::bigint[]) WITH ORDINALITY AS given (kind, amount, n) RETURNING amount_micros
     ) UPDATE accounts SET (balance_micros, ledger_sequence) = (SELECT sum(amount_micros), count(*) FROM entries)
     WHERE id = $1`,
    [await user.accountId(), at, kinds, amounts.map((amount) => amount * 1e6)],
  );
}

beforeAll(async () => {
  talker = hub.newUser();
  await talker.deposit(25);
  await talker.report('talk', 'voice_minute', 20, { timestamp: `${JANUARY}-08T23:59:59.999Z` });
  await talker.report('talk', 'voice_minute', 15, {
    timestamp: `${JANUARY}-09T00:00:00Z`,
    idempotencyKey: 'call-2',
    metadata: { room: 'a\u0000b' },
  });
  await talker.report('send', 'email_send', 301);
  await talker.grant(3, { expiresAt: `${FEBRUARY}-01T06:00:00Z`, reason: '=1+1' });
  await talker.grant(-1);
  await hub.newUser().report('talk', 'voice_minute', 80, { allowDebt: true });

  keeper = await hub.user({ credits: 1 });
  await keeper.report('doc', 'storage_mb', 2148, { set: true });
  await keeper.report('doc', 'storage_mb', -1024);
  await keeper.report('doc', 'storage_mb', 9000, { set: true, timestamp: `${JANUARY}-05T00:00:00Z` });

  org = await newOrg(hub, { members: ['member'] });
  await org.owner.report('talk', 'api_call', 7);
  await org.members[0].report('talk', 'api_call', 5);
  await org.account.report('talk', 'api_call', 1);

  const [yearly, leaver, team, convert, quitter] = Array.from({ length: 5 }, () => hub.newUser());
  await yearly.subscribe('early_adopter', { interval: 'year' });
  await leaver.subscribe('early_adopter');
  await leaver.do('cancel');
  await team.subscribe('team', { seats: 2 });
  await hub.newUser().subscribe('doc_lifetime');
  await hub.user({ plan: 'early_adopter' });
  await hub.moveTo(`${JANUARY}-28T12:00:00Z`);
  for (const user of [convert, quitter]) await user.subscribe('early_adopter', { trial: true });
  await quitter.do('cancel');
  january = await ok(hub.admin.get('/api/admin/stats'));

  await hub.moveTo(`${FEBRUARY}-12T12:00:00Z`);
  await team.do('change', { seats: 3 });
  await keeper.report('doc', 'storage_mb', 50, { set: true });
  await talker.report('send', 'email_send', 1, { timestamp: `${JANUARY}-31T12:00:00Z` });
  await hub.settle();
}, 120_000);

describe('usage history', () => {
  test('a counter is added up in buckets that include their start', async () => {
    const range = { product: 'Talk', from: `${JANUARY}-08`, to: `${JANUARY}-11` };
    const { meters, charged } = await history(talker, range);
    expect(charged).toBe(0.2);
    expect(meters).toMatchObject([{ meter: 'voice_minutes', kind: 'counter', quantity: 35, reports: 2, charged: 0.2 }]);
    expect(meters[0].buckets).toEqual([
      { start: `${JANUARY}-08T00:00:00Z`, quantity: 20, reports: 1, charged: 0, accrued: 0 },
      { start: `${JANUARY}-09T00:00:00Z`, quantity: 15, reports: 1, charged: 0.2, accrued: 0 },
      { start: `${JANUARY}-10T00:00:00Z`, quantity: 0, reports: 0, charged: 0, accrued: 0 },
    ]);
    const hours = { groupBy: 'hour', from: `${JANUARY}-08T22:00:00Z`, to: `${JANUARY}-09T00:00:00Z` };
    expect((await history(talker, hours)).meters.map(quantities)).toEqual([[0, 20]]);
  });

  test('it covers the last 30 days by day', async () => {
    const answer = await history(talker);
    expect(answer).toMatchObject({ from: `${JANUARY}-14T00:00:00Z`, to: `${FEBRUARY}-13T00:00:00Z`, groupBy: 'day' });
    expect(answer.meters).toMatchObject([{ product: 'send', quantity: 1, buckets: { length: 30 } }]);
  });

  test('slow ones leave connections for everything else', async () => {
    const locker = await connect(hub.env.DATABASE_URL);
    await locker.query('BEGIN; LOCK TABLE usage_sums');
    const slow = times(12, () => talker.get('/usage'));
    try {
      const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
      await eventually(async () => expect(await hub.sql(waiting)).toHaveLength(4));
      await ok(talker.get('/credits/transactions'));
      expect(await hub.sql(waiting)).toHaveLength(4);
    } finally {
      await locker.end();
    }
    for (const { status } of await slow) expect([200, 503]).toContain(status);
  });

  test('a gauge shows its peak, also on days without a report, and a carry only charges', async () => {
    const days = async (from, to) => (await history(keeper, { from, to })).meters.map(quantities);
    expect(await days(`${JANUARY}-09`, `${JANUARY}-12`)).toEqual([[0, 2148, 1124]]);
    expect(await days(`${JANUARY}-20`, `${JANUARY}-21`)).toEqual([[1124]]);
    expect(await days(`${FEBRUARY}-11`, `${FEBRUARY}-14`)).toEqual([[1124, 1124, 0]]);
    const { meters } = await history(keeper, { groupBy: 'month', usageType: 'storage_mb' });
    expect(meters).toMatchObject([{ quantity: 2148, reports: 3, charged: 0.3 }]);
    expect(meters[0].buckets).toMatchObject([
      { quantity: 2148, reports: 2, charged: 0.2 },
      { quantity: 1124, reports: 1, charged: 0.1 },
    ]);
  });

  test("an organisation's usage is split by member", async () => {
    const [calls] = (await history(org.members[0], { groupBy: 'month', byMember: true })).meters;
    expect(calls.members.map(({ member, quantity }) => [member?.email, quantity])).toEqual([
      [org.owner.email, 7],
      [org.members[0].email, 5],
      [undefined, 1],
    ]);
  });

  test.each([
    ['/usage', 'meters'],
    ['/usage/events', 'data'],
  ])('on %s a key sees only its products', async (path, list) => {
    const client = hub.withKey((await hub.issueKey({ products: ['send'] })).key);
    const read = (more) => client.get(`/api/billing${path}`, { ...talker.subject, from: `${JANUARY}-01`, ...more });
    expect(new Set((await ok(read({})))[list].map(({ product }) => product))).toEqual(new Set(['send']));
    expect((await read({ product: 'talk' })).status).toBe(403);
    expect((await read({ usageType: 'voice_minute' })).status).toBe(400);
  });

  test.each([
    ['/usage', { groupBy: 'week' }, 'groupBy must be hour, day or month'],
    ['/usage', { groupBy: 'hour', from: `${JANUARY}-01` }, 'from must be at most 31 days before to'],
    ['/usage', { from: `${JANUARY}-02`, to: `${JANUARY}-01` }, 'from must be before to'],
    ['/usage/events', { cursor: '12' }, 'cursor must be the nextCursor'],
  ])('%s refuses %j', async (path, query, message) => {
    expect(await talker.get(path, query)).toMatchObject({
      status: 400,
      body: { message: expect.stringContaining(message) },
    });
  });

  test('a listed report has its metadata, member, key and charge', async () => {
    const { data } = await ok(talker.get('/usage/events', { product: 'talk' }));
    const entry = (await talker.ledger()).find(({ product }) => product === 'talk');
    expect(data).toMatchObject([
      {
        id: entry.causeId,
        quantity: 15,
        usageAfter: 35,
        charged: 0.2,
        idempotencyKey: 'call-2',
        metadata: { room: 'a\u0000b' },
        member: { email: talker.email },
      },
      { quantity: 20, metadata: null, timestamp: `${JANUARY}-08T23:59:59.999Z` },
    ]);
  });

  test('pages hold each report once, though they share a time and more arrive', async () => {
    const user = hub.newUser();
    const timestamp = `${FEBRUARY}-10T00:00:00Z`;
    for (const quantity of [1, 2, 3, 4, 5]) await user.report('talk', 'api_call', quantity, { timestamp });
    const seen = [];
    let cursor;
    do {
      const page = await ok(user.get('/usage/events', { limit: 2, cursor }));
      seen.push(...page.data.map(({ quantity }) => quantity));
      await user.report('talk', 'api_call', 9);
      cursor = page.nextCursor;
    } while (cursor);
    expect(seen.sort()).toEqual([1, 2, 3, 4, 5]);
  });
});

describe('finance reports', () => {
  test('each month opens with what the one before closed with', async () => {
    expect(await report('credits', JANUARY)).toEqual({
      month: JANUARY,
      currency: 'usd',
      isComplete: true,
      opening: 0,
      imported: 0,
      sold: 25,
      granted: 4,
      spent: -2.402,
      refunded: 0,
      expired: 0,
      corrected: -1,
      other: 0,
      spentByProduct: [
        { product: 'doc', amount: -0.2 },
        { product: 'send', amount: -0.002 },
        { product: 'talk', amount: -2.2 },
      ],
      closing: 25.598,
      owedToCustomers: 27.598,
      owedByCustomers: 2,
    });
    const february = await report('credits');
    expect(february).toMatchObject({ month: FEBRUARY, isComplete: false, opening: 25.598, spent: -0.102, expired: -2 });
    const [{ total }] = await hub.sql('SELECT sum(balance_micros) AS total FROM accounts');
    expect([february.closing, total / 1e6]).toEqual([23.496, 23.496]);
  });

  test('every kind of entry is on a line, and the rows of the CSV add up', async () => {
    await hub.newUser().deposit(10, DISPUTED);
    const [reloader, finance] = [hub.newUser(), new Finance(hub)];
    await reloader.deposit(10);
    const reload = { ...reloader.subject, enabled: true, threshold: 5, amount: 25 };
    await ok(hub.backend.put('/api/billing/credits/auto-reload', reload));
    await reloader.report('talk', 'voice_minute', 180);
    await hub.settle();
    const [payment] = await finance.listFor(reloader, '/payment_intents');
    await ok(finance.post('/refunds', { payment_intent: payment.id, amount: 400 }));
    await hub.settle();
    const amounts = { import: 1, signup: 3, referral: 4, novel: -8.5 };
    await enter(`${FEBRUARY}-01T00:00:00Z`, Object.keys(amounts), Object.values(amounts));
    const rows = rowsOf(await report('credits', FEBRUARY, 'csv'));
    expect(rows.map(({ line, product, amount }) => [line, product, amount].filter(Boolean).join(' '))).toEqual([
      ...['opening 25.598', 'imported 1', 'sold 45', 'granted 7', 'spent doc -0.1', 'spent send -0.002'],
      ...['spent talk -6', 'refunded -14', 'expired -2', 'corrected 0', 'other -8.5', 'closing 47.996'],
      ...['owedToCustomers 50.496', 'owedByCustomers 2.5'],
    ]);
    expect((await report('credits', JANUARY)).closing).toBe(25.598);
  });

  test('the ledger keeps text as text, and amounts as numbers', async () => {
    const { body, headers } = await hub.admin.get('/api/admin/reports/ledger', { month: JANUARY, format: 'csv' });
    expect(headers.get('content-disposition')).toBe(`attachment; filename="ledger-${JANUARY}.csv"`);
    const own = rowsOf(body).filter(({ email }) => email === talker.email);
    expect(own.map(({ amount }) => amount)).toEqual(['25', '-0.2', '-0.002', '3', '-1']);
    expect(own[3].reason).toBe("'=1+1");
    expect((await report('ledger', JANUARY)).entries[3]).toMatchObject({ amount: 3, reason: '=1+1', sequence: 4 });
    expect((await report('ledger', `${YEAR - 1}-12`)).entries).toEqual([]);
  });

  test('MRR leaves out trials, given plans and purchases, and a past month keeps its seats', async () => {
    const { mrr, subscribers, trials, plans, basis } = await report('subscriptions', JANUARY);
    expect(basis).toBe('list_price');
    expect(mrr).toMatchObject({ opening: 0, new: 92.833333, closing: 92.833333, churnRate: null });
    expect(trials).toEqual({ started: 2, ended: 0, converted: 0, conversionRate: null });
    expect(plans).toEqual([
      { plan: 'doc_lifetime', paying: 0, trialing: 0, given: 0, purchased: 1, mrr: 0 },
      { plan: 'early_adopter', paying: 2, trialing: 2, given: 1, purchased: 0, mrr: 34.833333 },
      { plan: 'team', paying: 1, trialing: 0, given: 0, purchased: 0, mrr: 58 },
    ]);
    expect(january).toMatchObject({ mrr, subscribers, trials, plans, organisations: 1, credits: { closing: 25.598 } });
  });

  test('a month has its churn, its expansion and its trial conversion', async () => {
    expect(await report('subscriptions', FEBRUARY)).toMatchObject({
      mrr: { opening: 92.833333, new: 19, expansion: 29, contraction: 0, churned: -19, closing: 121.833333 },
      subscribers: { opening: 3, new: 1, churned: 1, closing: 3, churnRate: 0.333333 },
      trials: { started: 0, ended: 2, converted: 1, conversionRate: 0.5 },
    });
    const row = {
      month: FEBRUARY,
      currency: 'usd',
      basis: 'list_price',
      figure: 'mrr.churned',
      plan: '',
      value: '-19',
    };
    expect(rowsOf(await report('subscriptions', FEBRUARY, 'csv'))).toContainEqual(row);
  });

  test('the headline figures have usage by product and day', () => {
    expect(january.usage.filter(({ product }) => product === 'talk')).toEqual([
      { day: `${JANUARY}-08`, product: 'talk', accounts: 1, reports: 1, charged: 0, accrued: 0 },
      { day: `${JANUARY}-09`, product: 'talk', accounts: 1, reports: 1, charged: 0.2, accrued: 0 },
      { day: `${JANUARY}-10`, product: 'talk', accounts: 2, reports: 4, charged: 2, accrued: 0 },
    ]);
  });

  test.each([
    [`${YEAR}-13`, 'month must be a month, such as 2031-01'],
    [MARCH, 'month has not begun'],
  ])('the month %s is refused', async (month, message) => {
    const answer = await hub.admin.get('/api/admin/reports/ledger', { month, format: 'csv' });
    expect(answer).toMatchObject({ status: 400, body: { message } });
  });

  test('they are listed with their addresses', async () => {
    const first = await ok(hub.admin.get('/api/admin/reports', { limit: 2 }));
    expect(first.data.map(({ name }) => name)).toEqual(['credits', 'ledger']);
    expect(await ok(hub.admin.get('/api/admin/reports', { cursor: first.nextCursor }))).toEqual({
      data: [{ name: 'subscriptions', url: `${hub.url}/api/admin/reports/subscriptions` }],
      nextCursor: null,
    });
  });

  test('the command writes what the route gives', async () => {
    const [toFile, printed] = await Promise.all([
      hub.cli('export', 'ledger', '--month', JANUARY, '--output', 'ledger.json'),
      hub.cli('export', 'credits', '--month', JANUARY),
    ]);
    expect([toFile.status, printed.status]).toEqual([0, 0]);
    expect(JSON.parse(readFileSync(join(hub.folder, 'ledger.json'), 'utf8'))).toEqual(await report('ledger', JANUARY));
    expect(rowsOf(printed.stdout)).toEqual(rowsOf(await report('credits', JANUARY, 'csv')));
  });

  test('a long ledger waits for its reader in one snapshot, which an abandoned download gives back', async () => {
    const [month, count] = [`${YEAR - 1}-06`, 60_000];
    await enter(`${month}-15T00:00:00Z`, Array(count).fill('correction'), Array(count).fill(-1));
    const options = { headers: { 'x-api-key': ADMIN_KEY }, agent: false };
    const start = () =>
      new Promise((begun) => get(`${hub.url}/api/admin/reports/ledger?month=${month}`, options, begun));
    const cursors = () =>
      hub.sql(`SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'FETCH%'`);
    const [slow, abandoned] = [await start(), await start()];
    await enter(`${month}-20T00:00:00Z`, ['correction'], [-1]);
    abandoned.destroy();
    await eventually(async () => expect(await cursors()).toHaveLength(1));

    const { entries } = JSON.parse(Buffer.concat(await slow.toArray()).toString());
    expect(entries).toHaveLength(count);
    expect(entries.every(({ sequence }, index) => sequence === index + 1)).toBe(true);
    await eventually(async () => expect(await cursors()).toEqual([]));
  });
});
