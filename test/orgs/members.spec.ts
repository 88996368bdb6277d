import { ok } from '../support/api-client.js';
import { RETURN_URL } from '../support/customer.js';
import { times, useHub } from '../support/hub.js';
import { clientOf, newOrg, tryAccept } from '../support/org.js';
import { faultIn, refusal } from '../support/refusals.js';

const hub = useHub();
const statuses = (answers) => answers.map(({ status }) => status).sort();
const limitOf = async (org) => (await ok(org.owner.call('GET'))).memberLimit;

describe('members', () => {
  test('one is added, promoted and removed, and each step is announced', async () => {
    const org = await newOrg(hub);
    const { owner } = org;
    const sam = await ok(owner.call('POST', '/members', { email: ' Sam@Example.com' }));
    expect(sam).toMatchObject({ email: 'sam@example.com', role: 'member' });
    expect(await owner.call('POST', '/members', { email: sam.email })).toMatchObject(refusal(409, 'conflict'));
    expect(await owner.call('PATCH', `/members/${sam.id}`, { role: 'biling' })).toMatchObject(faultIn('role'));
    await ok(owner.call('PATCH', `/members/${sam.id}`, { role: 'Billing' }));
    expect((await ok(owner.call('GET', '/members'))).data).toMatchObject([{ role: 'billing' }, { id: owner.id }]);
    await ok(owner.call('DELETE', `/members/${sam.id}`));
    expect((await owner.call('DELETE', `/members/${sam.id}`)).status).toBe(404);
    expect(await owner.events('org.')).toMatchObject([
      { type: 'org.created', data: { org: { id: org.id, name: 'Acme' } } },
      { type: 'org.member_added', data: { member: { id: owner.id }, role: 'owner' } },
      { type: 'org.member_added', data: { member: { email: sam.email }, actorId: owner.id } },
      { type: 'org.member_updated', data: { role: 'billing', previousRole: 'member' } },
      { type: 'org.member_removed', data: { member: { id: sam.id } } },
    ]);
  });

  test('the last owner cannot leave, be demoted or be removed, even by an operator', async () => {
    const org = await newOrg(hub, { members: ['member'] });
    const { owner } = org;
    for (const answer of [
      await owner.call('POST', '/leave'),
      await owner.call('PATCH', `/members/${owner.id}`, { role: 'member' }),
      await hub.admin.delete(`/api/admin/orgs/${org.id}/members/${owner.id}`),
    ]) {
      expect(answer).toMatchObject(faultIn('member'));
    }
    await ok(owner.call('PATCH', `/members/${org.members[0].id}`, { role: 'owner' }));
    await ok(owner.call('POST', '/leave'));
    expect(await org.roles()).toEqual({ [org.members[0].email]: 'owner' });
  });

  test.each([
    ['demote each other', (one, other) => one.call('PATCH', `/members/${other.id}`, { role: 'member' }), 403],
    ['remove each other', (one, other) => one.call('DELETE', `/members/${other.id}`), 404],
    ['leave', (one) => one.call('POST', '/leave'), 400],
  ])('of two owners who %s at once, one stays', async (_, act, refused) => {
    const org = await newOrg(hub, { members: ['owner'] });
    const [first, second] = [org.owner, org.members[0]];
    expect(statuses(await Promise.all([act(first, second), act(second, first)]))).toEqual([200, refused]);
    expect(Object.values(await org.roles()).filter((role) => role === 'owner')).toHaveLength(1);
  });

  test('a member, or an owner removed a moment ago, cannot start a checkout', async () => {
    const { owner, members } = await newOrg(hub, { plan: 'early_adopter', members: ['member', 'billing', 'owner'] });
    await ok(owner.call('DELETE', `/members/${members[2].id}`));
    const tries = members.map((one) => one.post('/credits/add', { amount: 10, returnUrl: RETURN_URL }));
    expect((await Promise.all(tries)).map(({ status }) => status)).toEqual([403, 200, 403]);
    const removed = members[2];
    const others = await Promise.all([
      removed.post('/portal', { returnUrl: RETURN_URL }),
      removed.post('/checkout', { plan: 'team', returnUrl: RETURN_URL }),
      hub.backend.put('/api/billing/credits/auto-reload', { ...removed.subject, enabled: false }),
    ]);
    expect(statuses(others)).toEqual([403, 403, 403]);
  });

  test('members share one allowance and one balance, apart from their own', async () => {
    const { owner, members } = await newOrg(hub, { credits: 1, members: ['member'] });
    await owner.report('talk', 'voice_minute', 30);
    expect(await members[0].report('talk', 'voice_minute', 1)).toMatchObject({ newUsage: 31, creditsRemaining: 0.96 });
    expect((await members[0].personal.entitlement('talk')).usage.voice_minutes).toBe(0);
    const rows = await hub.sql('SELECT user_id FROM usage_events WHERE account_id = $1', [owner.org.id]);
    expect(rows.map((row) => row.user_id).sort()).toEqual([owner.id, members[0].id].sort());
  });

  test('a default account applies to calls that name none, until the user leaves', async () => {
    const org = await newOrg(hub, { credits: 5, members: ['member'] });
    const [sam] = org.members;
    const choose = (user, body) => clientOf(user).put('/api/billing/default-account', body);
    expect((await choose(hub.newUser(), { orgId: org.id })).status).toBe(403);
    expect(await choose(sam, {})).toMatchObject(faultIn('orgId'));
    for (const own of ['personal', null]) {
      expect(await ok(choose(sam, { orgId: org.id }))).toEqual({ orgId: org.id });
      expect([await sam.unnamed.balance(), await sam.personal.balance()]).toEqual([5, 0]);
      expect(await ok(choose(sam, { orgId: own }))).toEqual({ orgId: 'personal' });
      expect(await sam.unnamed.balance()).toBe(0);
    }
    const byHeader = clientOf(sam).with({ 'x-org-id': org.id }).put('/api/billing/default-account');
    expect(await ok(byHeader)).toEqual({ orgId: org.id });
    await ok(sam.call('POST', '/leave'));
    await org.add('member', sam.unnamed);
    expect(await sam.unnamed.balance()).toBe(0);
  });
});

describe('the limit of members', () => {
  test('a subscribed plan sets it, also below the default plan, and per_seat means its seats', async () => {
    const plans = [{}, { plan: 'early_adopter' }, { plan: 'team', seats: 1 }, { plan: 'team', seats: 7 }];
    expect(await Promise.all(plans.map(async (terms) => limitOf(await newOrg(hub, terms))))).toEqual([2, 5, 1, 7]);
  });

  test('a plan that a higher one overrides in every product does not raise it', async () => {
    const org = await newOrg(hub, { plan: 'team', seats: 3 });
    await org.account.give('doc_lifetime');
    expect(await limitOf(org)).toBe(3);
  });

  test('of two people who accept at once for the last seat, one joins, and the other can later', async () => {
    const org = await newOrg(hub);
    const users = [hub.newUser(), hub.newUser()];
    const invitations = await times(2, (n) => org.owner.invite(users[n].email));
    const answers = await times(2, (n) => tryAccept(users[n], invitations[n].token));
    expect(statuses(answers)).toEqual([200, 402]);
    expect((await org.account.give('team')).seats).toBe(2);
    const late = answers.findIndex(({ status }) => status === 402);
    await ok(hub.backend.post(`${org.path}/leave`, users[1 - late].subject));
    await ok(tryAccept(users[late], invitations[late].token));
  });

  test('with five members and a plan that drops to two, removing and leaving work, and adding is refused', async () => {
    const org = await newOrg(hub);
    const { id } = await org.account.give('early_adopter');
    const members = await times(4, () => org.add());
    await ok(hub.admin.delete(`/api/admin/subscriptions/${id}`));
    await ok(org.owner.call('DELETE', `/members/${members[0].id}`));
    await ok(members[1].call('POST', '/leave'));
    const full = refusal(402, 'limit_exceeded', { limit: 2, usage: 3, upgradeUrl: expect.stringContaining(org.id) });
    const body = { email: 'late@example.com' };
    expect(await org.owner.call('POST', '/members', body)).toMatchObject(full);
    expect(await org.owner.call('POST', '/invitations', body)).toMatchObject(full);
    expect(await hub.admin.post(`/api/admin/orgs/${org.id}/members`, body)).toMatchObject(full);
  });

  test("ending one organisation's plan leaves its owner's other plans alone", async () => {
    const owner = await hub.user({ plan: 'early_adopter' });
    const [kept, ended] = [await newOrg(hub, { owner, plan: 'team' }), await newOrg(hub, { owner })];
    await ok(hub.admin.delete(`/api/admin/subscriptions/${(await ended.account.give('team')).id}`));
    const answers = await Promise.all([owner, kept.owner, ended.owner].map((one) => one.entitlement('talk')));
    expect(answers.map(({ plan }) => plan)).toEqual(['early_adopter', 'team', 'free']);
  });
});
