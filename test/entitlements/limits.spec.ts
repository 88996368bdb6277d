import { useHub, YEAR } from '../support/hub.js';
import { faultIn, refusal } from '../support/refusals.js';

const catalog = `
currency: eur
credits: { amounts: [10] }
meters:
  calls: {}
  exports: {}
  files: { kind: gauge }
rates:
  standard:
    calls: { price: 0.5 }
    files: { price: 2 }
products:
  app: { defaultPlan: free }
  extra: {}
plans:
  free:
    rank: 0
    products:
      app: { limits: { calls: 10 } }
  pro:
    rank: 1
    price: { month: 9 }
    overage: { rates: standard, pay: credits }
    products:
      app: { limits: { calls: 100, files: 5, exports: unlimited } }
      extra: { limits: { calls: 1 } }
`;
const hub = useHub({ catalog });

const january = { start: `${YEAR}-01-01T00:00:00Z`, end: `${YEAR}-01-31T23:59:59Z` };

test('both maps hold every meter of the plan in units, and only creditsUsed is money', async () => {
  const user = await hub.user({ plan: 'pro', credits: 25 });
  await user.report('app', 'calls', 103);
  await user.report('app', 'files', 7);
  await user.report('app', 'files', -3);
  await user.report('extra', 'calls', 2);
  expect(await user.limits('app')).toEqual({
    plan: 'pro',
    billingPeriod: { start: expect.stringContaining(`${YEAR}-01-10`), end: expect.stringContaining(`${YEAR}-02-10`) },
    limits: {
      calls: { included: 100, used: 103, remaining: 0 },
      files: { included: 5, used: 4, remaining: 1 },
      exports: { included: -1, used: 0, remaining: 9007199254740991 },
    },
    overageThisPeriod: { calls: 3, files: 2, exports: 0, creditsUsed: 5.5 },
    accruedThisPeriod: 0,
    credits: { balance: 19, autoReload: { enabled: false, threshold: null, amount: null } },
  });
});

test("without a plan, the product's meters are at zero", async () => {
  expect(await hub.newUser().limits('extra')).toMatchObject({
    plan: null,
    billingPeriod: january,
    overageThisPeriod: { calls: 0, creditsUsed: 0 },
    limits: { calls: { included: 0, used: 0, remaining: 0 } },
  });
});

test('a plan without rates allows no overage, whatever the balance', async () => {
  const user = await hub.user({ credits: 25 });
  expect(await user.entitlement('app')).toMatchObject({ overageAllowed: false, credits: { currency: 'eur' } });
  expect(await user.tryReport('app', 'calls', 11)).toMatchObject(
    refusal(402, 'limit_exceeded', { requiredPlan: 'pro' }),
  );
});

test('a meter that only another plan has needs that plan, and one that the product lacks is a mistake', async () => {
  const user = hub.newUser();
  expect(Object.keys((await user.limits('app')).limits)).toEqual(['calls']);
  expect(await user.tryReport('app', 'exports', 1, { allowDebt: true })).toMatchObject(
    refusal(402, 'subscription_required', { requiredPlan: 'pro' }),
  );
  expect(await user.entitlement('app', { usageType: 'exports' })).toMatchObject({
    allowed: false,
    requiredPlan: 'pro',
  });
  expect(await user.tryReport('extra', 'exports', 1)).toMatchObject(faultIn('usageType'));
});

test('the product must be named', async () => {
  expect(await hub.newUser().get('/limits')).toMatchObject(faultIn('product'));
});
