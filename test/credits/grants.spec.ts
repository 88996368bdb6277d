import { ok } from '../support/api-client.js';
import { times, useHub, YEAR } from '../support/hub.js';
import { faultIn, refusal } from '../support/refusals.js';

const hub = useHub();

const inDays = async (days) => new Date(+(await hub.settle()) + days * 86_400_000).toISOString();
/** On the free plan, for a user who has not used Talk in this month. */
const spend = (user, amount) => user.report('talk', 'voice_minute', 30 + amount * 25);
const left = async (user) => (await user.credits()).grants.map(({ amount, remaining }) => [amount, remaining]);

describe('the balance', () => {
  test('a new user has nothing', async () => {
    expect(await hub.newUser().credits()).toEqual({
      balance: 0,
      held: 0,
      available: 0,
      currency: 'usd',
      grants: [],
      spendCap: null,
      spentThisMonth: 0,
      autoReload: { enabled: false, threshold: null, amount: null },
    });
  });

  test('grants are spent by priority, then by expiry, then by age', async () => {
    const user = hub.newUser();
    await user.grant(5, { priority: 90, expiresAt: await inDays(1) });
    await user.grant(3);
    await user.grant(4);
    await user.grant(2, { expiresAt: await inDays(20) });
    await user.grant(1, { expiresAt: await inDays(10) });
    await user.grant(6, { priority: 0 });
    expect((await left(user)).map(([amount]) => amount)).toEqual([6, 1, 2, 3, 4, 5]);
    await spend(user, 13);
    expect(await left(user)).toEqual([
      [4, 3],
      [5, 5],
    ]);
  });

  test('a new grant does not pay for what was spent before it', async () => {
    const user = await hub.user({ credits: 10 });
    await spend(user, 3);
    await user.grant(5, { priority: 0 });
    expect(await left(user)).toEqual([
      [5, 5],
      [10, 7],
    ]);
  });

  test('a correction may go into debt, which the next grant repays first', async () => {
    const user = await hub.user({ credits: 1 });
    expect(await user.grant(-3)).toMatchObject({ kind: 'correction', amount: -3, balance: -2 });
    expect(await left(user)).toEqual([]);
    await user.grant(5);
    expect(await left(user)).toEqual([[5, 3]]);
  });

  test('grants and charges at once add up exactly', async () => {
    const user = await hub.user({ credits: 1 });
    await spend(user, 0);
    for (let round = 0; round < 10; round++) {
      await times(4, (n) => (n % 2 ? user.grant(0.1) : user.report('talk', 'voice_minute', 1)));
    }
    expect(await user.balance()).toBe(2.2);
  });
});

describe("an operator's grant", () => {
  test('with a key it is made once, and another amount is a conflict', async () => {
    const user = hub.newUser();
    const answers = await times(8, () => user.grant(5, { idempotencyKey: 'sorry' }));
    expect(new Set(answers.map(({ id }) => id)).size).toBe(1);
    expect(answers.filter(({ duplicate }) => !duplicate)).toHaveLength(1);
    const admin = hub.admin.with({ 'idempotency-key': 'sorry' });
    expect(await admin.post('/api/admin/credits', { ...user.subject, amount: 6, reason: 'Test' })).toMatchObject(
      refusal(409, 'idempotency_conflict'),
    );
    expect(await user.balance()).toBe(5);
  });

  test.each([
    [{ amount: 0 }, 'amount'],
    [{ amount: 0.0000001 }, 'amount'],
    [{ amount: '1,000' }, 'amount'],
    [{ amount: 1e10 }, 'amount'],
    [{ reason: ' ' }, 'reason'],
    [{ expiresAt: `${YEAR}-01-01` }, 'expiresAt'],
    [{ amount: -1, expiresAt: `${YEAR + 9}-01-01` }, 'expiresAt'],
    [{ amount: -1, priority: 0 }, 'priority'],
  ])('%j is a fault in %s', async (fault, field) => {
    const user = hub.newUser();
    expect(await user.tryGrant(1, fault)).toMatchObject(faultIn(field));
    expect(await user.ledger()).toEqual([]);
  });
});

describe('the ledger', () => {
  test('an entry has its kind, product, cause and the balance after it, newest first', async () => {
    const user = hub.newUser();
    const { id } = await user.grant(5, { reason: 'Welcome' });
    await spend(user, 2);
    const createdAt = expect.stringContaining(`${YEAR}-01-10`);
    expect(await ok(user.get('/credits/transactions'))).toMatchObject({
      data: [
        { kind: 'usage', amount: -2, balanceAfter: 3, product: 'talk', causeId: expect.any(String), createdAt },
        { id, kind: 'grant', amount: 5, balanceAfter: 5, product: null, reason: 'Welcome', createdAt },
      ],
      nextCursor: null,
    });
  });

  test('pages skip and repeat nothing while entries arrive', async () => {
    const user = hub.newUser();
    for (let amount = 1; amount <= 6; amount++) await user.grant(amount);
    const pages = [];
    let cursor;
    do {
      const page = await ok(user.get('/credits/transactions', { limit: 2, cursor }));
      pages.push(page.data.map(({ amount }) => amount).join());
      cursor = page.nextCursor;
      await user.grant(9);
    } while (cursor);
    expect(pages).toEqual(['6,5', '4,3', '2,1']);
  });

  test.each([{ limit: 0 }, { limit: 1001 }, { limit: 'all' }, { cursor: 'x' }, { cursor: '9'.repeat(30) }])(
    'the page %j is refused',
    async (page) => {
      expect(await hub.newUser().get('/credits/transactions', page)).toMatchObject(faultIn(...Object.keys(page)));
    },
  );

  test.each(['UPDATE ledger_entries SET amount_micros = 0', 'DELETE FROM ledger_entries', 'TRUNCATE ledger_entries'])(
    'the database refuses %s',
    async (sql) => {
      await hub.user({ credits: 1 });
      await expect(hub.sql(sql)).rejects.toThrow('append-only');
    },
  );
});

describe('expiry', () => {
  test('what is left of a promotion expires, and bought credits stay', async () => {
    const user = hub.newUser();
    await user.deposit(10);
    const { id } = await user.grant(5, { expiresAt: await inDays(10) });
    await spend(user, 3);
    await hub.advance({ days: 11 });
    expect((await user.ledger()).at(-1)).toMatchObject({ kind: 'expiry', amount: -2, balanceAfter: 10, causeId: id });
    expect(await user.credits()).toMatchObject({ balance: 10, grants: [{ kind: 'deposit', expiresAt: null }] });
    expect(await user.events('credits.expired')).toMatchObject([{ data: { amount: 2, balance: 10 } }]);
  });

  test('a grant that is used up leaves no entry', async () => {
    const user = await hub.user({ credits: 1 });
    await user.grant(2, { expiresAt: await inDays(1) });
    await spend(user, 2);
    await hub.advance({ days: 2 });
    expect((await user.ledger()).map(({ kind }) => kind)).toEqual(['grant', 'grant', 'usage']);
  });

  test('expired credits are neither shown nor spent while no worker runs', async () => {
    const users = await times(4, () => hub.user({ credits: 1 }));
    for (const user of users) await user.grant(5, { expiresAt: await inDays(100) });
    await hub.process.stop();
    hub.options.args = ['serve', '--no-worker'];
    // Moving the clock needs a worker, so the expiry is brought forward instead.
    const ids = await Promise.all(users.map((user) => user.accountId()));
    await hub.sql('UPDATE credit_grants SET expires_at = created_at WHERE account_id = ANY ($1) AND sequence = 2', [
      ids,
    ]);
    await hub.sql('UPDATE accounts SET next_expiry_at = created_at WHERE id = ANY ($1)', [ids]);
    await hub.launch();
    expect(await users[0].balance()).toBe(1);
    expect((await users[1].entitlement('talk')).credits.balance).toBe(1);
    expect((await users[2].tryReport('talk', 'voice_minute', 60)).body.currentBalance).toBe(1);
    expect((await users[3].ledger()).at(-1)).toMatchObject({ kind: 'expiry', balanceAfter: 1 });
  });
});
