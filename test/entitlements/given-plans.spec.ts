import { randomUUID } from 'node:crypto';
import { ok } from '../support/api-client.js';
import { times, useHub, YEAR } from '../support/hub.js';
import { faultIn, refusal } from '../support/refusals.js';

const hub = useHub();

const end = (id) => hub.admin.delete(`/api/admin/subscriptions/${id}`);
const planIn = async (user, product) => (await user.entitlement(product)).plan;

test('a given plan is active from that moment, with one seat unless more are given', async () => {
  const user = hub.newUser();
  const given = await user.give('Early_Adopter');
  expect(given).toMatchObject({ plan: 'early_adopter', status: 'active', seats: 1, cancelAt: null });
  expect(given.currentPeriodEnd).toBe(`${YEAR}-02-10${given.startedAt.slice(10, 19)}Z`);
  expect((await user.limits('talk')).billingPeriod.start).toBe(`${given.startedAt.slice(0, 19)}Z`);
  expect((await hub.newUser().give('team', { seats: '4' })).seats).toBe(4);
});

test('of ten given at once, one stands', async () => {
  const user = hub.newUser();
  const answers = await times(10, (n) => user.tryGive(n % 2 ? 'team' : 'early_adopter'));
  const refused = answers.filter(({ status }) => status !== 201);
  expect(refused).toMatchObject(Array(9).fill(refusal(409, 'already_subscribed')));
});

test('a lifetime plan stands beside a subscription, and the higher rank applies', async () => {
  const user = await hub.user({ plan: 'doc_lifetime' });
  expect([await planIn(user, 'doc'), await planIn(user, 'talk')]).toEqual(['doc_lifetime', 'free']);
  const { id } = await user.give('early_adopter');
  expect(await planIn(user, 'doc')).toBe('early_adopter');
  await ok(end(id));
  expect(await planIn(user, 'doc')).toBe('doc_lifetime');
});

test('ending one twice announces it once, and makes room for another', async () => {
  const user = hub.newUser();
  const { id } = await user.give('team');
  expect(await times(2, () => ok(end(id)))).toMatchObject([{ status: 'canceled' }, { status: 'canceled' }]);
  await user.give('early_adopter');
  expect((await user.events('subscription.')).map(({ type, data }) => [type, data.plan])).toEqual([
    ['subscription.created', 'team'],
    ['subscription.ended', 'team'],
    ['subscription.created', 'early_adopter'],
  ]);
  for (const unknown of [randomUUID(), 'none']) expect(await end(unknown)).toMatchObject(refusal(404, 'not_found'));
});

test.each([{ plan: 'gold' }, { seats: 0 }, { seats: 1.5 }, { endsAt: `${YEAR}-01-01` }, { endsAt: `${YEAR}-02-30` }])(
  '%j is refused',
  async (fault) => {
    expect(await hub.newUser().tryGive('team', fault)).toMatchObject(faultIn(...Object.keys(fault)));
  },
);

test('at its end the default plan follows, or access has expired, and no level is lost', async () => {
  const user = hub.newUser();
  const endsAt = `${YEAR}-01-20T00:00:00Z`;
  await user.give('early_adopter', { endsAt });
  await user.report('doc', 'document', 50);
  expect((await user.entitlement('local')).accessUntil).toBe(endsAt);
  await hub.moveTo(endsAt);
  expect(await user.entitlement('local')).toMatchObject({ hasAccess: false, plan: null, reason: 'expired' });
  expect(await user.entitlement('doc')).toMatchObject({ plan: 'free', accessUntil: null, usage: { documents: 50 } });
  expect(await user.events('subscription.ended')).toHaveLength(1);
});
