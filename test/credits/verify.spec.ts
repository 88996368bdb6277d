import { CHECKS } from '../../src/reports/verify/verify-checks.js';
import { ok } from '../support/api-client.js';
import { times, useHub } from '../support/hub.js';

const hub = useHub();

const verify = () => ok(hub.admin.get('/api/admin/verify'));

let accountId;
beforeAll(async () => {
  const [user] = await times(2, async () => {
    const user = hub.newUser();
    await user.deposit(10);
    await user.report('talk', 'voice_minute', 31, { idempotencyKey: 'first' });
    await user.report('talk', 'voice_minute', 2, { idempotencyKey: 'second' });
    await user.report('doc', 'document', 3);
    await ok(user.post('/holds', { product: 'talk', usageType: 'voice_minute', quantity: 2 }));
    return user;
  });
  accountId = await user.accountId();
});

/** Changes the account's rows past the triggers, and puts them back after `look`. */
async function whileCorrupt(table, change, look) {
  const own = `${table === 'accounts' ? 'id' : 'account_id'} = '${accountId}'`;
  const unguarded = (sql) => hub.sql(`SET session_replication_role = replica; ${sql}`);
  await unguarded(`CREATE TABLE saved AS SELECT * FROM ${table} WHERE ${own}; ${change} AND ${own}`);
  try {
    return await look();
  } finally {
    await unguarded(`DELETE FROM ${table} WHERE ${own}; INSERT INTO ${table} SELECT * FROM saved; DROP TABLE saved`);
  }
}

const set = (table, change, where = 'true') => [table, `UPDATE ${table} SET ${change} WHERE ${where}`];
const drop = (table, where = 'true') => [table, `DELETE FROM ${table} WHERE ${where}`];

const CORRUPTIONS = [
  ['balance', ...set('accounts', 'balance_micros = balance_micros - 1')],
  ['balance', ...set('accounts', 'ledger_sequence = 9')],
  ['balance', ...drop('ledger_entries', 'sequence = 3')],
  ['ledger', ...set('ledger_entries', 'balance_after_micros = 1', 'sequence = 2')],
  ['ledger', ...set('ledger_entries', 'sequence = 7', 'sequence = 3')],
  ['charge', ...set('ledger_entries', 'cause_id = gen_random_uuid()', 'sequence = 2')],
  ['charge', ...drop('usage_events', "idempotency_key = 'first'")],
  ['counter', ...set('usage_counters', 'used = used + 1', "meter = 'voice_minutes'")],
  ['counter', ...set('usage_counters', 'used = used + 1', "meter = 'documents'")],
  ['counter', ...set('usage_counters', 'overage = 0')],
  ['counter', ...set('usage_counters', 'charged_micros = 0')],
  ['counter', ...set('usage_counters', 'accrued_micros = 1')],
  ['counter', ...drop('usage_counters')],
  ['gauge', ...set('gauge_levels', 'level = 1')],
  ['gauge', ...drop('gauge_levels')],
  ['hold', ...drop('holds')],
  ['hold', ...set('usage_counters', 'held = 1')],
  ['reserve', ...set('accounts', 'held_micros = 0')],
  ['spend', ...set('accounts', 'spend_micros = 0')],
  ['deposit', ...set('checkouts', 'amount_micros = 1')],
  ['deposit', ...set('checkouts', "status = 'expired'")],
  ['deposit', ...set('ledger_entries', "kind = 'refund'", 'sequence = 2')],
  ['deposit', ...set('ledger_entries', "kind = 'auto_reload'", 'sequence = 2')],
  ['overage', ...set('ledger_entries', "kind = 'overage'", 'sequence = 2')],
  [
    'overageTaken',
    'overage_portions',
    `INSERT INTO overage_portions (account_id, bill_id, product, meter, period_scope, period_start, accrued_micros)
     SELECT account_id, gen_random_uuid(), product, meter, period_scope, period_start, 1 FROM usage_counters WHERE true`,
  ],
  ['grants', ...set('credit_grants', 'remaining_micros = 1')],
];

const flagged = ({ problems }) => problems.map((problem) => [problem.check, problem.accountId]);

test('sound books have no problem', async () => {
  expect(await verify()).toEqual({ ok: true, accounts: 2, problems: [] });
});

test.each(CORRUPTIONS)('the check "%s" finds in %s: %s', async (check, table, change) => {
  const found = await whileCorrupt(table, change, verify);
  expect(found.ok).toBe(false);
  expect(flagged(found)).toContainEqual([check, accountId]);
  expect(found.problems.filter((problem) => problem.accountId !== accountId)).toEqual([]);
  expect((await verify()).ok).toBe(true);
});

test('the check "idempotency" finds a key that counted twice', async () => {
  const found = await whileCorrupt(...set('usage_events', "idempotency_key = 'first'"), verify);
  expect(flagged(found)).toEqual([['idempotency', accountId]]);
});

test('every check is shown to find something', () => {
  expect(new Set([...CORRUPTIONS.map(([check]) => check), 'idempotency'])).toEqual(new Set(Object.keys(CHECKS)));
});

test('the command names the account and the figures, and exits with 1', async () => {
  const run = await whileCorrupt(...set('accounts', 'balance_micros = 5000000'), () => hub.cli('verify'));
  expect(run.status).toBe(1);
  expect(run.stdout).toMatch(new RegExp(`${accountId} balance: The balance is 5 .* gives 9.88 `));
});

test('a busy hub raises no false alarm', async () => {
  const user = await hub.user({ credits: 50 });
  const reports = times(10, async () => {
    for (let n = 0; n < 15; n++) await user.report('talk', 'voice_minute', 1);
  });
  for (let n = 0; n < 5; n++) expect((await verify()).problems).toEqual([]);
  await reports;
});
