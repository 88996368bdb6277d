import { ok } from '../support/api-client.js';
import { times, useHub } from '../support/hub.js';

const hub = useHub();

describe('overage', () => {
  test('the first minute above the allowance costs its rate', async () => {
    const user = await hub.user({ plan: 'early_adopter' });
    await user.deposit(25);
    expect(await user.report('talk', 'voice_minute', 1000)).toMatchObject({ isOverage: false, chargedCredits: 0 });
    expect(await user.report('talk', 'voice_minute', 1)).toEqual({
      success: true,
      recorded: true,
      newUsage: 1001,
      limit: 1000,
      remaining: 0,
      isOverage: true,
      chargedCredits: 0.02,
      creditsRemaining: 24.98,
    });
  });

  test('a report that straddles the limit pays only for the part above it', async () => {
    const user = await hub.user({ plan: 'early_adopter', credits: 25 });
    await user.report('talk', 'voice_minute', 990);
    expect((await user.report('talk', 'voice_minute', 25)).chargedCredits).toBe(0.3);
  });

  test('without credits, the whole report is refused and nothing is recorded', async () => {
    const user = await hub.user();
    const { status, body } = await user.tryReport('talk', 'voice_minute', 31);
    expect(status).toBe(402);
    expect(body).toMatchObject({ error: 'insufficient_credits', requiredAmount: 0.04, currentBalance: 0 });
    expect(body).toMatchObject({ requiredPlan: 'early_adopter', creditsUrl: expect.stringContaining(hub.url) });
    expect((await user.entitlement('talk')).usage.voice_minutes).toBe(0);
  });

  test('how usage is split never changes its cost', async () => {
    const [split, whole] = await times(2, () => hub.user({ credits: 1 }));
    await Promise.all([split, whole].map((user) => user.report('doc', 'ai_token', 50_000)));
    for (let round = 0; round < 10; round++) await times(100, () => split.report('doc', 'ai_token', 1));
    expect((await whole.report('doc', 'ai_token', 1000)).chargedCredits).toBe(0.004);
    expect(await split.balance()).toBe(0.996);
  });

  test('parts of a millionth add up, and are not each rounded', async () => {
    const user = await hub.user({ credits: 1 });
    await user.report('doc', 'ai_token', 50_000);
    await times(50, () => user.report('doc', 'ai_token', 0.1));
    expect(await user.balance()).toBe(0.99998);
  });

  test('reports at once cannot spend more than the balance', async () => {
    const user = await hub.user({ credits: 0.4 });
    await user.report('talk', 'voice_minute', 30);
    const answers = await times(50, () => user.tryReport('talk', 'voice_minute', 1));
    expect(answers.filter(({ status }) => status === 200)).toHaveLength(10);
    expect(answers.filter(({ status }) => status === 402)).toHaveLength(40);
    expect(await user.balance()).toBe(0);
  });

  test('one balance pays for every product, and the ledger explains it', async () => {
    const user = await hub.user({ credits: 10 });
    await Promise.all([user.report('talk', 'voice_minute', 30), user.report('send', 'email_send', 300)]);
    await times(40, (n) => (n % 2 ? user.report('talk', 'voice_minute', 1) : user.report('send', 'email_send', 5)));
    const ledger = await user.ledger();
    const micros = (product) =>
      ledger
        .filter((entry) => entry.product === product)
        .reduce((sum, { amount }) => sum + Math.round(amount * 1e6), 0);
    expect([micros(null), micros('talk'), micros('send')]).toEqual([10_000_000, -800_000, -200_000]);
    expect([await user.balance(), ledger.at(-1).balanceAfter]).toEqual([9, 9]);
  });

  test('allowances are per product', async () => {
    const user = await hub.user();
    await user.report('talk', 'api_call', 1000);
    expect((await user.report('send', 'api_call', 1)).remaining).toBe(999);
  });

  test('a plan that pays by invoice runs up graduated and volume prices, and charges nothing', async () => {
    const user = await hub.user({ plan: 'team', credits: 5 });
    expect(await user.report('send', 'api_call', 110_000)).toMatchObject({ isOverage: true, chargedCredits: 0 });
    expect((await user.limits('send')).accruedThisPeriod).toBe(11);
    await user.report('send', 'email_send', 51_000);
    expect((await user.limits('send')).accruedThisPeriod).toBe(13);
    await user.report('send', 'email_send', 1);
    expect((await user.limits('send')).accruedThisPeriod).toBe(12.001);
    expect(await user.balance()).toBe(5);
  });

  test('a meter without a limit is recorded and never charged', async () => {
    const user = await hub.user({ plan: 'team' });
    expect(await user.report('local', 'api_call', 1e9)).toMatchObject({
      newUsage: 1e9,
      limit: -1,
      remaining: 9007199254740991,
      isOverage: false,
      chargedCredits: 0,
    });
  });
});

describe('debt', () => {
  test('allowDebt records what has happened, and a deposit repays it first', async () => {
    const user = await hub.user();
    expect((await user.report('talk', 'voice_minute', 31, { allowDebt: true })).creditsRemaining).toBe(-0.04);
    await user.deposit(10);
    expect(await user.credits()).toMatchObject({ balance: 9.96, grants: [{ amount: 10, remaining: 9.96 }] });
  });

  test('debt never blocks included usage', async () => {
    const user = await hub.user();
    await user.report('talk', 'voice_minute', 100, { allowDebt: true });
    expect(await user.report('talk', 'api_call', 5)).toMatchObject({ recorded: true, creditsRemaining: -2.8 });
    expect(await user.report('talk', 'voice_minute', 0)).toMatchObject({ recorded: true, chargedCredits: 0 });
  });

  test('allowDebt passes a hard limit without a charge', async () => {
    const user = await hub.user();
    const answer = await user.report('doc', 'document', 12, { allowDebt: true });
    expect(answer).toMatchObject({ newUsage: 12, isOverage: true, chargedCredits: 0 });
  });

  test('a key can make allowDebt its default, and a report can take that back', async () => {
    const backend = hub.withKey((await hub.issueKey({ products: ['talk'], allowDebt: true })).key);
    const report = { ...hub.newUser().subject, product: 'talk', usageType: 'voice_minute', quantity: 31 };
    expect((await backend.post('/api/billing/usage', { ...report, allowDebt: false })).status).toBe(402);
    expect((await ok(backend.post('/api/billing/usage', report))).creditsRemaining).toBe(-0.04);
  });
});

describe('without a plan', () => {
  test('a check says so with 200, and a report is refused, also with allowDebt', async () => {
    const user = await hub.user();
    expect(await user.entitlement('local')).toMatchObject({ hasAccess: false, plan: null, reason: 'no_subscription' });
    for (const allowDebt of [false, true]) {
      expect(await user.tryReport('local', 'api_call', 1, { allowDebt })).toMatchObject({
        status: 402,
        body: { error: 'subscription_required', requiredPlan: 'early_adopter', upgradeUrl: expect.any(String) },
      });
    }
  });
});

describe('alerts', () => {
  test('each threshold and each crossing of the balance is announced once, whatever the concurrency', async () => {
    const user = await hub.user({ credits: 1.2 });
    await times(70, () => user.tryReport('talk', 'voice_minute', 1));
    expect((await user.events('usage.')).map(({ data }) => [data.percent, data.used])).toEqual([
      [80, 24],
      [90, 27],
      [100, 30],
    ]);
    expect((await user.events('credits.')).map(({ type, data }) => [type, data.balance])).toEqual([
      ['credits.added', 1.2],
      ['credits.low', 0.96],
      ['credits.depleted', 0],
    ]);
  });

  test('a report that crosses nothing writes no event', async () => {
    const user = await hub.user({ credits: 50 });
    await user.report('talk', 'voice_minute', 31);
    const before = await user.events();
    await user.report('talk', 'voice_minute', 1);
    expect(await user.events()).toEqual(before);
  });
});
