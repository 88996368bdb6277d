import { useHub, YEAR } from '../support/hub.js';
import { minutes, overageOf, teamOwing } from './support.js';

const hub = useHub();
const on = (day) => `${YEAR}-${day}T13:00:00Z`;
const calls = (amount) => ['paid', { 'talk api_calls': amount }];

// The stories share three months, because moving the clock is what takes the time.
const users = {};
const seen = {};

async function team(more) {
  const user = await teamOwing(hub, 0);
  await more(user);
  return user;
}

async function aboveBothLimits(user) {
  await user.report('talk', 'api_call', 110_000);
  await user.report('send', 'email_send', 55_000);
}

async function look(month) {
  seen[month] = {};
  for (const [name, user] of Object.entries(users)) seen[month][name] = await overageOf(user);
}

beforeAll(async () => {
  users.staying = await team(aboveBothLimits);
  users.leaving = await team(aboveBothLimits);
  await users.leaving.do('cancel', { immediately: true });
  users.ending = await team(aboveBothLimits);
  await users.ending.do('cancel');

  users.upgraded = await hub.user({ credits: 100 });
  await users.upgraded.subscribe('early_adopter');
  await users.upgraded.report('talk', 'voice_minute', 6000);
  await users.upgraded.do('change', { plan: 'team' });
  await users.upgraded.report('talk', 'voice_minute', 100);

  users.yearly = await teamOwing(hub, 3, { interval: 'year' });
  users.small = await teamOwing(hub, 0.3);
  users.credited = await teamOwing(hub, 5);
  await users.credited.grant(1.5);
  users.paused = await teamOwing(hub, 4);
  await users.paused.do('pause');
  users.downgraded = await teamOwing(hub, 6);
  await users.downgraded.do('change', { plan: 'early_adopter' });
  users.volume = await team((user) => user.report('send', 'email_send', 60_000));

  users.given = await hub.user({ plan: 'team' });
  await users.given.report('talk', 'voice_minute', 6000);
  await users.given.report('talk', 'storage_mb', 10_240 + 102_400);
  await users.given.do('cancel', { immediately: true });
  const { id } = await users.given.subscribe('team');
  // Stripe counts whole seconds, so a paid plan can start before the given one that it follows.
  await hub.sql("UPDATE plan_spans SET starts_at = starts_at - interval '1 minute' WHERE subscription_id = $1", [id]);
  await users.given.report('talk', 'storage_mb', 20_480);
  await look('january');

  await hub.moveTo(on('02-10'));
  await look('february');
  const late = { timestamp: on('02-01') };
  await users.staying.report('talk', 'api_call', 2000, late);
  await users.ending.report('talk', 'api_call', 4000, late);
  await users.volume.report('send', 'email_send', 2000, late);
  await users.yearly.report('talk', 'voice_minute', 5350);
  await users.small.report('talk', 'voice_minute', 5015);
  await look('afterLateReports');

  await hub.moveTo(on('03-10'));
  await look('march');
}, 120_000);

const BOTH_LINES = ['paid', { 'talk api_calls': 11, 'send email_sends': 5 }];

test('graduated and volume overage are invoiced once, when the period ends', () => {
  expect(seen.january.staying).toEqual([]);
  expect(seen.february.staying).toEqual([BOTH_LINES]);
  expect(seen.february.ending).toEqual([BOTH_LINES]);
});

test('a subscription that ends at once is invoiced at once, and never again', () => {
  expect(seen.january.leaving).toEqual([BOTH_LINES]);
  expect(seen.march.leaving).toEqual([BOTH_LINES]);
});

test('what credits paid for before an upgrade is not invoiced', () => {
  expect(seen.march.upgraded).toEqual([minutes(2)]);
});

test('a yearly plan is invoiced every month', () => {
  expect(seen.march.yearly).toEqual([minutes(3), minutes(7)]);
});

test('late usage waits for the next monthly close, also after the end', () => {
  expect(seen.afterLateReports).toEqual(seen.february);
  expect(seen.march.staying).toEqual([BOTH_LINES, calls(1)]);
  expect(seen.march.ending).toEqual([BOTH_LINES, calls(2)]);
});

test('a volume total that falls lowers no invoice and gives no credit', async () => {
  expect(seen.march.volume).toEqual([['paid', { 'send email_sends': 10 }]]);
  expect(await users.volume.balance()).toBe(0);
});

test("a total below Stripe's minimum is carried forward", () => {
  expect(seen.february.small).toEqual([]);
  expect(seen.march.small).toEqual([minutes(0.6)]);
});

test('credits pay first', async () => {
  expect(seen.march.credited).toEqual([minutes(3.5)]);
  const entry = { kind: 'overage', amount: -1.5, balanceAfter: 0, product: 'talk' };
  expect(await users.credited.ledger()).toMatchObject([{ kind: 'grant' }, entry]);
});

test('a pause or a downgrade leaves the overage to the end of its period', () => {
  expect([seen.january.paused, seen.january.downgraded]).toEqual([[], []]);
  expect([seen.february.paused, seen.february.downgraded]).toEqual([[minutes(4)], [minutes(6)]]);
  expect([seen.march.paused, seen.march.downgraded]).toEqual([[minutes(4)], [minutes(6)]]);
});

test("a gauge is billed by calendar month, without a given plan's share", () => {
  expect(seen.march.given).toEqual([
    ['paid', { 'talk storage_mb': 1 }],
    ['paid', { 'talk storage_mb': 6 }],
  ]);
});

test('verify finds overage that went nowhere', async () => {
  const shift = async (micros) =>
    hub.sql('UPDATE overage_lines SET invoiced_micros = invoiced_micros + $1 WHERE account_id = $2', [
      micros,
      await users.credited.accountId(),
    ]);
  await shift(-1_000_000);
  const { body } = await hub.admin.get('/api/admin/verify');
  await shift(1_000_000);
  expect(body.problems).toMatchObject([{ detail: expect.stringContaining('1.5 is credited, 2.5 invoiced') }]);
});
