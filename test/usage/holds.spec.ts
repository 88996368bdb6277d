import { ok } from '../support/api-client.js';
import { connect } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { times, useHub } from '../support/hub.js';
import { faultIn, refusal } from '../support/refusals.js';

const hub = useHub();
const minutes = (user, quantity, more?) => user.tryReport('talk', 'voice_minute', quantity, more);
const tryHold = (user, quantity, more?) =>
  user.post('/holds', { product: 'talk', usageType: 'voice_minute', quantity, ...more });
const hold = (user, quantity, more?) => ok(tryHold(user, quantity, more));
const close = ({ id }, action, body = {}) => hub.backend.post(`/api/billing/holds/${id}/${action}`, body);
const setCap = (user, amount) => ok(hub.backend.put('/api/billing/credits/spend-cap', { ...user.subject, amount }));

async function userAtLimit(credits) {
  const user = await hub.user({ credits });
  await ok(minutes(user, 30));
  return user;
}

async function nextMonth() {
  const now = await hub.settle();
  return hub.moveTo(new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() + 1, 1)));
}

describe('a hold', () => {
  test('reserves credits from reports, and its settlement charges what was used', async () => {
    const user = await userAtLimit(1);
    const held = await hold(user, 20);
    expect(await user.credits()).toMatchObject({ balance: 1, held: 0.8, available: 0.2 });
    expect(await minutes(user, 10)).toMatchObject(refusal(402, 'insufficient_credits', { requiredAmount: 0.4 }));
    expect(await ok(close(held, 'settle', { quantity: 12 }))).toMatchObject({ chargedCredits: 0.48, newUsage: 42 });
    expect(await user.credits()).toMatchObject({ balance: 0.52, held: 0, available: 0.52 });
  });

  test('reserves allowance first, which a report can then take only by covering the hold', async () => {
    const user = await hub.user();
    const held = await hold(user, 25);
    expect(await user.entitlement('talk', { usageType: 'voice_minute', quantity: 6 })).toMatchObject({
      allowed: false,
      usage: { voice_minutes: 0 },
      remaining: { voice_minutes: 5 },
    });
    await user.grant(0.2);
    expect(await ok(minutes(user, 10))).toMatchObject({ chargedCredits: 0, remaining: 0 });
    expect((await user.credits()).held).toBe(0.2);
    expect(await ok(close(held, 'release'))).toMatchObject({ recorded: false, remaining: 20, creditsRemaining: 0.2 });
    expect((await user.credits()).held).toBe(0);
  });

  test('that is asked for many times at once never reserves more than there is', async () => {
    const user = await userAtLimit(0.4);
    const answers = await times(30, () => tryHold(user, 1));
    expect(answers.filter(({ status }) => status === 200)).toHaveLength(10);
  });

  test('is released at its expiry, and a late settlement is still recorded, once', async () => {
    const user = await userAtLimit(1);
    const held = await hold(user, 20);
    await hub.advance({ minutes: 14 });
    expect((await user.credits()).held).toBe(0.8);
    await hub.advance({ minutes: 2 });
    expect((await user.credits()).held).toBe(0);
    await ok(minutes(user, 25));
    const answers = await times(3, () => ok(close(held, 'settle', { quantity: 30 })));
    expect(answers.map(({ recorded }) => recorded).sort()).toEqual([false, false, true]);
    expect(await user.balance()).toBe(-1.2);
    expect(await close(held, 'settle', { quantity: 31 })).toMatchObject(refusal(409, 'idempotency_conflict'));
    expect(await close(held, 'release')).toMatchObject(refusal(409, 'conflict'));
  });

  test('that was released stays so, and one with a key is placed once', async () => {
    const user = await hub.user();
    const [held, again] = await times(2, () => hold(user, 10, { idempotencyKey: 'call-1' }));
    expect([again, (await user.entitlement('talk')).remaining.voice_minutes]).toEqual([held, 20]);
    expect(await tryHold(user, 11, { idempotencyKey: 'call-1' })).toMatchObject(refusal(409, 'idempotency_conflict'));
    await times(2, () => ok(close(held, 'release')));
    expect(await close(held, 'settle', { quantity: 1 })).toMatchObject(refusal(409, 'conflict'));
  });

  test('with a settlement key counts once among the reports and holds that share it, also at once', async () => {
    const user = await userAtLimit(2);
    const holds = await times(3, () => hold(user, 10, { settlementKey: 'call-1' }));
    const answers = await Promise.all(
      holds.flatMap((held) => [
        ok(close(held, 'settle', { quantity: 5 })),
        ok(minutes(user, 5, { idempotencyKey: 'call-1' })),
      ]),
    );
    expect(answers.filter(({ recorded }) => recorded)).toHaveLength(1);
    expect(await user.credits()).toMatchObject({ balance: 1.8, held: 0 });
  });

  test('whose settlement key was used for another quantity charges nothing, and keeps nothing back', async () => {
    const user = await userAtLimit(1);
    const held = await hold(user, 10, { settlementKey: 'call-1' });
    await ok(minutes(user, 5, { idempotencyKey: 'call-1' }));
    expect(await close(held, 'settle', { quantity: 6 })).toMatchObject(refusal(409, 'idempotency_conflict'));
    expect(await user.credits()).toMatchObject({ balance: 0.8, held: 0 });
  });

  test("settles in the period and at the rates of its placing, across a month's end and an upgrade", async () => {
    const start = await nextMonth();
    const user = await userAtLimit(5);
    await hub.moveTo(new Date(Date.UTC(start.getUTCFullYear(), start.getUTCMonth() + 1, 1) - 60_000));
    const [soon, late] = await times(2, () => hold(user, 10));
    await hub.advance({ minutes: 5 });
    expect((await user.entitlement('talk')).remaining.voice_minutes).toBe(30);
    await user.give('early_adopter');
    expect(await ok(close(soon, 'settle', { quantity: 10 }))).toMatchObject({ chargedCredits: 0.4, newUsage: 40 });
    await hub.advance({ days: 70 });
    expect(await ok(close(late, 'settle', { quantity: 5 }))).toMatchObject({ chargedCredits: 0.2, newUsage: 45 });
  });

  test('on a gauge keeps room under a hard limit', async () => {
    const user = await hub.user();
    const held = await hold(user, 8, { product: 'doc', usageType: 'document' });
    expect(await user.tryReport('doc', 'document', 3)).toMatchObject(refusal(402, 'limit_exceeded'));
    expect(await ok(close(held, 'settle', { quantity: 7 }))).toMatchObject({ newUsage: 7, remaining: 3 });
  });

  // Pruning takes no account's lock, so it can commit between any two reads of a settlement.
  test.each(['holds', 'usage_receipts'])('is not settled again when %s is pruned meanwhile', async (table) => {
    const user = await userAtLimit(1);
    const [held, accountId] = [await hold(user, 5), await user.accountId()];
    await ok(close(held, 'settle', { quantity: 5 }));
    const locker = await connect(hub.env.DATABASE_URL);
    await locker.query('BEGIN');
    await locker.query('SELECT FROM accounts WHERE id = $1 FOR UPDATE', [accountId]);
    await locker.query(`DELETE FROM ${table} WHERE account_id = $1`, [accountId]);
    const repeat = close(held, 'settle', { quantity: 5 });
    const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
    await eventually(async () => expect(await hub.sql(waiting)).not.toEqual([]))
      .then(() => locker.query('COMMIT'))
      .finally(() => locker.end());
    expect(await repeat).toMatchObject(refusal(404, 'not_found'));
    expect(await user.balance()).toBe(0.8);
  });

  test("is not another account's or another product's to close, and lasts a day at most", async () => {
    const user = await hub.user();
    const { id } = await hold(user, 1);
    expect(await hub.newUser().post(`/holds/${id}/release`)).toMatchObject(refusal(404, 'not_found'));
    const send = hub.withKey((await hub.issueKey({ products: ['send'] })).key);
    expect(await send.post(`/api/billing/holds/${id}/release`)).toMatchObject(refusal(403, 'forbidden'));
    expect(await ok(user.post(`/holds/${id}/release`, { quantity: 1 }))).toMatchObject({ recorded: false });
    expect(await tryHold(user, 1, { ttlSeconds: 86_401 })).toMatchObject(faultIn('ttlSeconds'));
  });
});

describe('a spend cap', () => {
  test('counts the whole month, every product and what is held, and is announced once', async () => {
    await nextMonth();
    const user = await userAtLimit(10);
    await ok(minutes(user, 10));
    await setCap(user, 1);
    await user.report('send', 'email_send', 400);
    const held = await hold(user, 10);
    const refused = await times(3, () => minutes(user, 1));
    expect(refused).toMatchObject(refused.map(() => refusal(402, 'spend_cap_reached')));
    expect(await user.entitlement('talk', { usageType: 'voice_minute' })).toMatchObject({
      reason: 'spend_cap_reached',
      overageAllowed: false,
    });
    await user.report('talk', 'api_call', 5);

    await ok(close(held, 'settle', { quantity: 10 }));
    await ok(minutes(user, 5, { allowDebt: true }));
    expect(await user.credits()).toMatchObject({ spendCap: 1, spentThisMonth: 1.2 });
    expect(await user.events('usage.spend_cap')).toHaveLength(1);
    expect((await hub.mailTo(user.email)).filter(({ kind }) => kind === 'spendCapReached')).toHaveLength(1);
    await setCap(user, null);
    await ok(minutes(user, 1));
  });

  test('starts again each month, and a late report counts against its own', async () => {
    const user = await userAtLimit(10);
    await setCap(user, 1);
    await ok(minutes(user, 20));
    const timestamp = new Date((await nextMonth()) - 60_000);
    await ok(minutes(user, 55));
    expect(await minutes(user, 6, { timestamp })).toMatchObject(refusal(402, 'spend_cap_reached'));
    await ok(minutes(user, 5, { timestamp }));
    expect(await user.credits()).toMatchObject({ balance: 8, spentThisMonth: 1 });
  });

  test("counts a hold that is open over a month's end against the month that it settles into", async () => {
    const now = await hub.settle();
    const timestamp = await hub.moveTo(new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() + 1, 0, 23)));
    const [free, subscriber] = [await userAtLimit(10), await hub.user({ plan: 'early_adopter', credits: 10 })];
    for (const user of [free, subscriber]) await setCap(user, 1);
    const held = await hold(free, 20, { ttlSeconds: 86_400 });
    await hold(subscriber, 1050, { ttlSeconds: 86_400 });
    await hub.advance({ hours: 12 });

    const emails = (user, quantity, more?) => user.tryReport('send', 'email_send', quantity, more);
    expect(await emails(free, 401, { timestamp })).toMatchObject(refusal(402, 'spend_cap_reached'));
    expect(await emails(subscriber, 10_001, { timestamp: new Date(+timestamp + 1_800_000) })).toMatchObject(
      refusal(402, 'spend_cap_reached'),
    );
    await ok(emails(free, 400, { timestamp }));
    await ok(emails(free, 800));
    await ok(close(held, 'settle', { quantity: 20 }));
    expect(await free.credits()).toMatchObject({ balance: 8, spentThisMonth: 1 });
  });

  test('binds a plan that pays by invoice, and a level that is carried into a month', async () => {
    const team = await hub.user({ plan: 'team' });
    await setCap(team, 2);
    await ok(minutes(team, 5100));
    expect(await minutes(team, 1)).toMatchObject(refusal(402, 'spend_cap_reached'));

    const user = await hub.user({ plan: 'early_adopter', credits: 5 });
    await user.report('talk', 'storage_mb', 21 * 1024, { set: true });
    await setCap(user, 0.3);
    await nextMonth();
    expect(await user.balance()).toBe(3.7);
  });
});

describe('a custom deal', () => {
  const tryDeal = (user, terms) =>
    hub.admin.put('/api/admin/overrides', { ...user.subject, product: 'talk', ...terms });

  test('changes limits, features, values and rates until it ends, and still prices a late report', async () => {
    const user = await hub.user({ plan: 'early_adopter', credits: 5 });
    const timestamp = new Date((await hub.settle()).getTime() + 3_600_000);
    await ok(
      tryDeal(user, {
        limits: { voice_minute: 2000, api_calls: -1 },
        rates: { voice_minutes: { price: 0.01 } },
        features: { sso: true, call_recording: false },
        values: { retention_days: 365 },
        endsAt: new Date(timestamp.getTime() + 3_600_000),
      }),
    );
    expect(await user.entitlement('talk', { feature: 'sso' })).toMatchObject({
      allowed: true,
      plan: 'early_adopter',
      features: ['sso'],
      values: { retention_days: 365 },
      limits: { voice_minutes: 2000, api_calls: -1, storage_mb: 1024 },
      overageRates: { voice_minutes: 0.01 },
    });
    expect((await user.entitlement('send')).limits.api_calls).toBe(10_000);
    expect((await ok(minutes(user, 2010))).chargedCredits).toBe(0.1);

    await hub.advance({ hours: 3 });
    expect((await ok(minutes(user, 10, { timestamp }))).chargedCredits).toBe(0.1);
    expect(await ok(minutes(user, 10))).toMatchObject({ chargedCredits: 0.2, limit: 1000 });
    expect(await user.events('entitlements.')).toHaveLength(3);
  });

  test('replaces the one before it, and one without terms removes it', async () => {
    const user = await hub.user();
    await ok(tryDeal(user, { limits: { voice_minutes: 60 } }));
    expect((await ok(tryDeal(user, { features: ['sso'] }))).data).toMatchObject([
      { limits: {}, features: { sso: true } },
    ]);
    expect(await user.entitlement('talk')).toMatchObject({ features: ['sso'], limits: { voice_minutes: 30 } });
    expect([(await ok(tryDeal(user, {}))).data, (await user.entitlement('talk')).features]).toEqual([[], []]);
  });

  test.each([
    [{ limits: { email_sends: 5 } }, 'limits'],
    [{ limits: { api_calls: -2 } }, 'limits.api_calls'],
    [{ rates: { api_calls: { volume: [{ upTo: 10, price: 1 }, { price: 0.1 }] } } }, 'rates'],
    [{ endsAt: '2020-01-01' }, 'endsAt'],
  ])('%j is refused', async (terms, field) => {
    expect(await tryDeal(hub.newUser(), terms)).toMatchObject(faultIn(field));
  });
});
