import { ok } from '../support/api-client.js';
import { times, useHub } from '../support/hub.js';
import { faultIn } from '../support/refusals.js';

const hub = useHub();

const NO_LIMIT = 9007199254740991;

describe('the answer', () => {
  test("a subscriber's has the plan, its meters, its rates and the balance", async () => {
    const user = await hub.user({ plan: 'early_adopter', credits: 25 });
    await user.report('talk', 'api_call', 2500);
    await user.report('talk', 'voice_minute', 150);
    await user.report('talk', 'storage_mb', 256);
    expect(await user.entitlement('talk')).toEqual({
      hasAccess: true,
      plan: 'early_adopter',
      status: 'active',
      allowed: true,
      reason: null,
      accessUntil: null,
      trialEnd: null,
      rank: 10,
      limits: { api_calls: 10000, voice_minutes: 1000, storage_mb: 1024 },
      usage: { api_calls: 2500, voice_minutes: 150, storage_mb: 256 },
      remaining: { api_calls: 7500, voice_minutes: 850, storage_mb: 768 },
      credits: { balance: 25, currency: 'usd' },
      overageAllowed: true,
      overageRates: { api_calls: 0.001, voice_minutes: 0.02, storage_mb: 0.000048828125 },
      features: ['call_recording'],
      values: { retention_days: 30 },
    });
  });

  test('a new user has the default plan, with no rate for a meter that stops at its limit', async () => {
    const answer = await hub.newUser().entitlement('doc');
    expect(answer).toMatchObject({ hasAccess: true, plan: 'free', status: 'free', features: [] });
    expect(answer.overageRates).toEqual({ api_calls: 0.002, ai_tokens: 0.000004, storage_mb: 0.00009765625 });
  });

  test('without a plan the maps are empty, and the balance still shows', async () => {
    const user = await hub.user({ credits: 3 });
    expect(await user.entitlement('local')).toEqual({
      hasAccess: false,
      plan: null,
      status: null,
      allowed: false,
      reason: 'no_subscription',
      rank: null,
      upgradeUrl: `${hub.url}/billing?product=local#plans`,
      creditsUrl: `${hub.url}/billing?product=local#credits`,
      requiredPlan: 'early_adopter',
      accessUntil: null,
      trialEnd: null,
      credits: { balance: 3, currency: 'usd' },
      limits: {},
      usage: {},
      remaining: {},
      overageAllowed: false,
      overageRates: {},
      features: [],
      values: {},
    });
  });

  test('a meter without a limit has -1, the largest remainder and no overage', async () => {
    const user = await hub.user({ plan: 'team' });
    await user.report('local', 'api_call', 7);
    expect(await user.entitlement('local')).toMatchObject({
      limits: { api_calls: -1 },
      usage: { api_calls: 7 },
      remaining: { api_calls: NO_LIMIT },
      overageAllowed: false,
    });
  });

  test('a tiered rate shows the price of the next unit', async () => {
    const user = await hub.user({ plan: 'team' });
    const prices = [];
    for (const quantity of [0, 100_999, 1, 9000]) {
      await user.report('send', 'api_call', quantity);
      prices.push((await user.entitlement('send')).overageRates.api_calls);
    }
    expect(prices).toEqual([0.002, 0.002, 0.001, 0.0005]);
  });

  test('a check that follows a report shows it, among many at once', async () => {
    const user = await hub.user();
    await times(40, async () => {
      const { newUsage } = await user.report('talk', 'api_call', 1);
      expect((await user.entitlement('talk')).usage.api_calls).toBeGreaterThanOrEqual(newUsage);
    });
  });

  test('checks that are gathered each get their own account and product', async () => {
    const users = await times(20, (n) => hub.user({ credits: n + 1 }));
    const answers = await times(40, (n) => users[n % 20].entitlement(n < 20 ? 'talk' : 'local'));
    expect(answers).toMatchObject(answers.map((_, n) => ({ hasAccess: n < 20, credits: { balance: (n % 20) + 1 } })));
  });

  test('an admin user has every feature and no limit, and is recorded but never charged', async () => {
    const user = await hub.user({ credits: 1 });
    await hub.sql('UPDATE users SET is_admin = true WHERE email = $1', [user.email]);
    expect((await user.report('talk', 'voice_minute', 90_000)).chargedCredits).toBe(0);
    expect(await user.entitlement('talk', { feature: 'priority_support', minPlan: 'team' })).toMatchObject({
      status: 'admin',
      allowed: true,
      limits: { voice_minutes: -1 },
      usage: { voice_minutes: 90_000 },
      features: ['call_recording', 'priority_support'],
      credits: { balance: 1 },
    });
  });
});

describe('the questions', () => {
  const minutes = (quantity) => ({ usageType: 'voice_minute', quantity });

  test.each([
    [undefined, 'talk', { feature: 'call_recording' }, 'feature_not_in_plan', 'early_adopter'],
    [undefined, 'talk', { feature: 'priority_support' }, 'feature_not_in_plan', 'team'],
    [undefined, 'doc', { feature: 'pdf_export' }, 'feature_not_in_plan', 'doc_lifetime'],
    ['team', 'talk', { feature: 'pdf_export' }, 'feature_not_in_plan', undefined],
    ['early_adopter', 'talk', { feature: 'Call_Recording' }, null, undefined],
    [undefined, 'talk', { minPlan: 'early_adopter' }, 'plan_too_low', 'early_adopter'],
    [undefined, 'talk', { minPlan: 'doc_lifetime' }, 'plan_too_low', 'early_adopter'],
    ['early_adopter', 'talk', { minPlan: 'EARLY_ADOPTER' }, null, undefined],
    ['team', 'talk', { minPlan: 'early_adopter' }, null, undefined],
    [undefined, 'talk', minutes(30), null, undefined],
    [undefined, 'talk', minutes(31), 'insufficient_credits', 'early_adopter'],
    [undefined, 'talk', minutes(1001), 'insufficient_credits', 'team'],
    ['team', 'talk', minutes(9000), null, undefined],
    [undefined, 'doc', { usageType: 'document', quantity: 11 }, 'limit_exceeded', 'doc_lifetime'],
    [undefined, 'doc', { usageType: 'document', quantity: 201 }, 'limit_exceeded', 'team'],
    [undefined, 'talk', { feature: 'call_recording', minPlan: 'team' }, 'feature_not_in_plan', 'team'],
    [undefined, 'local', { minPlan: 'team' }, 'no_subscription', 'team'],
  ])('with the plan %s, %s asks %j and hears %s', async (plan, product, questions, reason, requiredPlan) => {
    const answer = await (await hub.user({ plan })).entitlement(product, questions);
    expect([answer.allowed, answer.reason, answer.requiredPlan]).toEqual([reason === null, reason, requiredPlan]);
  });

  test('a usage type alone asks about one unit, and asking changes nothing', async () => {
    const user = await hub.user();
    await user.report('talk', 'voice_minute', 30);
    expect((await user.entitlement('talk', { usageType: 'voice_minute' })).reason).toBe('insufficient_credits');
    await user.grant(0.04);
    await user.entitlement('talk', minutes(1));
    expect(await user.entitlement('talk', minutes(1))).toMatchObject({
      allowed: true,
      usage: { voice_minutes: 30 },
      remaining: { voice_minutes: 0 },
      credits: { balance: 0.04 },
    });
  });

  test.each([
    [{ product: 'tlak' }, 'product'],
    [{ minPlan: 'gold' }, 'minPlan'],
    [{ usageType: 'email_send' }, 'usageType'],
    [{ quantity: 1 }, 'usageType'],
    [minutes(-1), 'quantity'],
  ])('%j is a fault in %s', async (questions, field) => {
    expect(await hub.newUser().post('/entitlement', { product: 'talk', ...questions })).toMatchObject(faultIn(field));
  });
});

test('the list holds the same answer for each product that the key speaks for', async () => {
  const user = await hub.user({ plan: 'doc_lifetime', credits: 2 });
  await user.report('talk', 'api_call', 3);
  await user.report('doc', 'document', 4);
  const { products } = await ok(user.get('/entitlements'));
  expect(Object.keys(products)).toEqual(['talk', 'send', 'doc', 'local']);
  for (const [product, answer] of Object.entries(products)) expect(answer).toEqual(await user.entitlement(product));
  const doc = hub.withKey((await hub.issueKey({ products: ['doc'] })).key);
  expect(await ok(doc.get('/api/billing/entitlements', user.subject))).toEqual({ products: { doc: products.doc } });
});
