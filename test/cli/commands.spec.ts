import { ok } from '../support/api-client.js';
import { eventually } from '../support/eventually.js';
import { useHub } from '../support/hub.js';
import { CliProcess } from '../support/process.js';

const hub = useHub({ args: ['serve', '--no-worker'] });

async function json(...args) {
  const { stdout, stderr } = await hub.cli(...args, '--json');
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

async function statusWith({ key }, product = 'talk') {
  return (await hub.withKey(key).post('/api/billing/entitlement', { userEmail: 'a@example.com', product })).status;
}

test('a key is created, rotated with an overlap, revoked and listed', async () => {
  const first = await json('keys', 'create', '--products', 'Talk,send');
  expect([await statusWith(first), await statusWith(first, 'doc')]).toEqual([200, 403]);

  const second = await json('keys', 'rotate', first.id, '--overlap-seconds', '3600');
  expect([await statusWith(first), await statusWith(second)]).toEqual([200, 200]);

  expect((await hub.cli('keys', 'revoke', first.id)).stdout).toContain('revoked');
  await eventually(async () => expect(await statusWith(first)).toBe(401));
  expect(await statusWith(second)).toBe(200);

  const { stdout } = await hub.cli('keys', 'list');
  expect(stdout).toMatch(new RegExp(`^${second.id} .* talk,send\n${first.id} .* revoked `));
  for (const { key } of [first, second]) expect(stdout).not.toContain(key);
});

test.each([
  ['keys create', 'products'],
  ['keys create --products tolk', 'did you mean "talk"?'],
  ['keys revoke 7', 'key'],
  ['keys rotate 7 --overlap-seconds soon', 'overlapSeconds must be a whole number'],
  ['serv', 'Did you mean serve?'],
])('"%s" fails with its cause, and no stack', async (command, cause) => {
  const { status, stdout, stderr } = await hub.cli(...command.split(' '));
  expect({ status, stdout, stderr }).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(cause) });
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('verify passes on sound books, and fails naming the account of a corrupted counter', async () => {
  const user = await hub.user();
  await user.report('talk', 'voice_minute', 5);
  expect(await hub.cli('verify', '--stripe')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^ok\./) });

  const id = await user.accountId();
  const shift = (by) => hub.sql('UPDATE usage_counters SET used = used + $2 WHERE account_id = $1', [id, by]);
  await shift(1);
  const corrupted = await hub.cli('verify');
  await shift(-1);
  expect(corrupted).toMatchObject({ status: 1, stdout: expect.stringContaining(id) });
});

test('with --no-worker, a payment waits for a separate worker', async () => {
  const user = hub.newUser();
  await ok(hub.pay(await user.startDeposit(25)));
  expect(await user.balance()).toBe(0);

  const worker = new CliProcess(['worker'], { env: hub.env });
  try {
    await eventually(async () => expect(await user.balance()).toBe(25));
  } finally {
    expect(await worker.stop()).toBe(0);
  }
  expect(worker.stdout).not.toContain('listening');
});
