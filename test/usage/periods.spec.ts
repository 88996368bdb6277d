import { createDatabase, query } from '../support/database.js';
import { TestHub, times, YEAR } from '../support/hub.js';
import { faultIn } from '../support/refusals.js';

const LEAP_YEAR = YEAR + 1;
const DAY_MS = 86_400_000;

// The tests share a clock that only moves forward, so they stand in the order of their dates.
describe.each(['UTC', 'Pacific/Auckland'])('with the hub and PostgreSQL in %s', (zone) => {
  let hub;
  beforeAll(async () => {
    const url = await createDatabase();
    await query(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET TimeZone = '${zone}'`);
    hub = await new TestHub({ env: { TZ: zone, DATABASE_URL: url } }).start();
  });
  afterAll(() => hub.stop());

  const minutes = (user, quantity, timestamp?) => user.report('talk', 'voice_minute', quantity, { timestamp });
  const used = async (user) => (await user.limits('talk')).limits.voice_minutes.used;
  const period = async (user) => (await user.limits('talk')).billingPeriod;

  test('a plan from 31 January, given or bought, turns on the last day of each shorter month', async () => {
    await hub.moveTo(`${YEAR}-01-31T18:00:00Z`);
    const users = [await hub.user({ plan: 'early_adopter' }), hub.newUser()];
    await users[1].subscribe('early_adopter');
    const each = (read) => Promise.all(users.map(read));
    const timesOfDay = await each(async (user) => (await period(user)).start.slice(10));
    for (const day of ['02-28', '03-31', '04-30']) {
      const starts = timesOfDay.map((time) => `${YEAR}-${day}${time}`);
      await each((user) => minutes(user, 5));
      expect(await each(async (user) => Date.parse((await period(user)).end) + 1000)).toEqual(starts.map(Date.parse));
      await hub.moveTo(`${YEAR}-${day}T17:50:00Z`);
      expect(await each(used)).toEqual([5, 5]);
      await hub.moveTo(`${YEAR}-${day}T18:10:00Z`);
      expect([await each(async (user) => (await period(user)).start), await each(used)]).toEqual([starts, [0, 0]]);
    }
  });

  test.each([
    ['a default plan', undefined],
    ['a given plan', 'early_adopter'],
  ])('on %s, a report on the boundary counts once, in the new period', async (_, plan) => {
    const user = await hub.user({ plan });
    const boundaryMs = Date.parse((await period(user)).end) + 1000;
    await hub.moveTo(new Date(boundaryMs + 60_000));
    expect((await minutes(user, 1, new Date(boundaryMs))).newUsage).toBe(1);
    expect((await minutes(user, 2, new Date(boundaryMs - 1))).newUsage).toBe(2);
    expect(await used(user)).toBe(1);
  });

  test('a default plan runs by the calendar month in UTC, and so does the charge for a level', async () => {
    await hub.moveTo(`${YEAR}-08-31T23:00:00Z`);
    const user = await hub.user({ credits: 1 });
    await user.report('talk', 'storage_mb', 1124);
    expect(await period(user)).toEqual({ start: `${YEAR}-08-01T00:00:00Z`, end: `${YEAR}-08-31T23:59:59Z` });
    await hub.moveTo(`${YEAR}-09-01T01:00:00Z`);
    expect((await user.ledger()).map(({ amount, createdAt }) => [amount, createdAt.slice(5, 13)])).toEqual([
      [1, '08-31T23'],
      [-0.1, '08-31T23'],
      [-0.1, '09-01T00'],
    ]);
  });

  test("a given plan counts afresh, and the default plan's counters resume after it", async () => {
    const user = await hub.user();
    await minutes(user, 20);
    await user.give('early_adopter', { endsAt: `${YEAR}-09-10` });
    expect((await minutes(user, 500)).newUsage).toBe(500);
    await hub.moveTo(`${YEAR}-09-11`);
    expect(await minutes(user, 1)).toMatchObject({ newUsage: 21, limit: 30 });
    expect(await minutes(user, 1, `${YEAR}-09-09`)).toMatchObject({ newUsage: 501, limit: 1000 });
  });

  test('a report may lie 35 days back or 5 minutes ahead', async () => {
    const user = await hub.user();
    const nowMs = (await hub.settle()).getTime();
    const dated = (offsetMs) => user.tryReport('talk', 'api_call', 1, { timestamp: new Date(nowMs + offsetMs) });
    for (const offsetMs of [60_000 - 35 * DAY_MS, 300_000]) expect((await dated(offsetMs)).status).toBe(200);
    for (const offsetMs of [-1 - 35 * DAY_MS, 360_000])
      expect(await dated(offsetMs)).toMatchObject(faultIn('timestamp'));
  });

  test('a report dated just ahead, across the boundary, waits in the next period', async () => {
    await hub.moveTo(`${YEAR}-09-30T23:57:00Z`);
    const user = await hub.user();
    await times(2, () => minutes(user, 2, `${YEAR}-10-01T00:01:00Z`));
    expect(await used(user)).toBe(0);
    await hub.moveTo(`${YEAR}-10-01T00:02:00Z`);
    expect(await used(user)).toBe(4);
  });

  test("on 2 February a report of 31 January counts in January, under January's plan", async () => {
    await hub.moveTo(`${LEAP_YEAR}-01-20`);
    const user = await hub.user({ credits: 1 });
    await minutes(user, 30);
    await hub.moveTo(`${LEAP_YEAR}-02-02`);
    const late = { newUsage: 31, limit: 30, chargedCredits: 0.04 };
    expect(await minutes(user, 1, `${LEAP_YEAR}-02-01T12:00:00+13:00`)).toMatchObject(late);
    expect(await used(user)).toBe(0);
    await user.give('early_adopter');
    expect(await minutes(user, 1, `${LEAP_YEAR}-01-31T12:00:00Z`)).toMatchObject({ ...late, newUsage: 32 });
    expect(await used(user)).toBe(0);
  });

  test('a leap year has 29 February, and a plan from that day turns on the 28th a year on', async () => {
    await hub.moveTo(`${LEAP_YEAR}-02-29T15:00:00Z`);
    expect((await period(hub.newUser())).end).toBe(`${LEAP_YEAR}-02-29T23:59:59Z`);
    const user = await hub.user({ plan: 'early_adopter' });
    await hub.moveTo(`${LEAP_YEAR + 1}-03-01`);
    const { start, end } = await period(user);
    expect([start, end].map((time) => time.slice(5, 10))).toEqual(['02-28', '03-29']);
  });
});
