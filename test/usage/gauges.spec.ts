import { times, useHub } from '../support/hub.js';
import { faultIn, refusal } from '../support/refusals.js';

const hub = useHub();

const setStorage = (user, level, more = {}) => user.report('talk', 'storage_mb', level, { set: true, ...more });
const charges = async (user) =>
  (await user.ledger()).filter(({ kind }) => kind === 'usage').map(({ amount }) => amount);

async function moveMonths(count) {
  const now = await hub.settle();
  await hub.moveTo(new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() + count, 10)));
}

describe('a level', () => {
  test('a hard limit refuses a rise, and takes one again after a fall', async () => {
    const user = await hub.user({ credits: 5 });
    await user.report('doc', 'document', 10);
    expect(await user.tryReport('doc', 'document', 1)).toMatchObject(
      refusal(402, 'limit_exceeded', { upgradeUrl: expect.stringContaining(hub.url), requiredPlan: 'doc_lifetime' }),
    );
    expect((await user.report('doc', 'document', -1)).newUsage).toBe(9);
    expect((await user.report('doc', 'document', 1)).newUsage).toBe(10);
  });

  test('rises at once stop exactly at the limit', async () => {
    const user = await hub.user();
    const answers = await times(30, () => user.tryReport('doc', 'document', 1));
    expect(answers.filter(({ status }) => status === 200)).toHaveLength(10);
  });

  test('it stops at zero', async () => {
    const user = await hub.user();
    await user.report('doc', 'document', 2);
    expect((await user.report('doc', 'document', -5)).newUsage).toBe(0);
    expect((await user.report('doc', 'document', 1)).newUsage).toBe(1);
  });

  test('it may fall while above a hard limit and in debt', async () => {
    const user = await hub.user({ credits: -1 });
    await user.report('doc', 'document', 20, { allowDebt: true });
    expect((await user.report('doc', 'document', -1)).newUsage).toBe(19);
    expect((await user.report('doc', 'document', 15, { set: true })).newUsage).toBe(15);
    expect((await user.tryReport('doc', 'document', 16, { set: true })).status).toBe(402);
  });

  test('a set dated before the last change is ignored', async () => {
    const user = await hub.user();
    const now = await hub.settle();
    const ago = (minutes) => ({ timestamp: new Date(now - minutes * 60_000) });
    await setStorage(user, 50, ago(10));
    expect(await setStorage(user, 5000, ago(20))).toMatchObject({ recorded: false, newUsage: 50, chargedCredits: 0 });
    expect(await setStorage(user, 70, ago(15))).toMatchObject({ recorded: false, newUsage: 50 });
    expect(await setStorage(user, 60, ago(5))).toMatchObject({ recorded: true, newUsage: 60 });
  });

  test('a counter takes neither a set nor a fall, and no level is negative', async () => {
    const user = await hub.user();
    expect(await user.tryReport('talk', 'api_call', 1, { set: true })).toMatchObject(faultIn('set'));
    expect(await user.tryReport('talk', 'api_call', -1)).toMatchObject(faultIn('quantity'));
    expect(await user.tryReport('talk', 'storage_mb', -1, { set: true })).toMatchObject(faultIn('quantity'));
  });
});

describe('the monthly charge', () => {
  test('a month pays for its peak, and the next for the level that enters it', async () => {
    const user = await hub.user({ plan: 'early_adopter', credits: 25 });
    const charged = [];
    for (const level of [3072, 1024, 2048]) charged.push((await setStorage(user, level)).chargedCredits);
    expect(charged).toEqual([0.1, 0, 0]);
    await moveMonths(1);
    expect(await charges(user)).toEqual([-0.1, -0.05]);
    expect((await setStorage(user, 2048)).chargedCredits).toBe(0);
    expect((await setStorage(user, 3072)).chargedCredits).toBe(0.05);
  });

  test("it turns with the calendar, not with the plan's period", async () => {
    const user = await hub.user({ plan: 'early_adopter', credits: 25 });
    await setStorage(user, 2048);
    await moveMonths(2);
    const carried = (await user.ledger()).slice(2).map(({ createdAt }) => createdAt.slice(8, 16));
    expect(carried).toEqual(['01T00:00', '01T00:00']);
  });

  test('a default plan pays as far as its balance goes, and a subscriber goes into debt', async () => {
    const [free, subscriber] = [await hub.user({ credits: 0.23 }), await hub.user({ plan: 'early_adopter' })];
    await setStorage(free, 1124);
    await setStorage(subscriber, 2048, { allowDebt: true });
    await moveMonths(3);
    expect([await charges(free), await free.balance()]).toEqual([[-0.1, -0.1, -0.03], 0]);
    expect(await subscriber.balance()).toBe(-0.2);
  });

  test('a level that has fallen to its limit costs nothing more, and is still there', async () => {
    const user = await hub.user({ credits: 1 });
    await setStorage(user, 1124);
    await setStorage(user, 100);
    await moveMonths(1);
    expect([await charges(user), (await user.entitlement('talk')).usage.storage_mb]).toEqual([[-0.1], 100]);
  });

  test('after a plan has ended, the next month is priced under the default plan', async () => {
    const user = await hub.user({ credits: 1 });
    await user.give('team', { endsAt: new Date(+(await hub.settle()) + 86_400_000) });
    await setStorage(user, 1124);
    await moveMonths(1);
    expect(await charges(user)).toEqual([-0.1]);
  });
});
