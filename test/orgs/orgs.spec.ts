import { ok } from '../support/api-client.js';
import { RETURN_URL } from '../support/customer.js';
import { times, useHub } from '../support/hub.js';
import { clientOf, newOrg, tryAccept } from '../support/org.js';
import { faultIn, refusal } from '../support/refusals.js';

const hub = useHub();
const create = (user, body) => clientOf(user).post('/api/orgs', body);

describe('organisations', () => {
  test('twelve of one name, made at once, get twelve slugs', async () => {
    const slugs = (await times(12, () => newOrg(hub, { name: 'Même Nom' }))).map(({ slug }) => slug);
    expect(new Set(slugs).size).toBe(12);
    expect(slugs).toEqual(expect.arrayContaining(['meme-nom', 'meme-nom-2']));
  });

  test('a chosen slug finds it, is refused to others, and is freed by deleting', async () => {
    const [pat, other] = [hub.newUser(), await newOrg(hub)];
    const { id } = await ok(create(pat, { name: 'Mine', slug: 'Mine' }));
    expect(await ok(clientOf(pat).get('/api/orgs/MINE'))).toMatchObject({ id, role: 'owner', memberCount: 1 });
    expect(await create(pat, { name: 'Again', slug: 'mine' })).toMatchObject(refusal(409, 'conflict'));
    expect(await create(pat, { name: 'a\nb', slug: id })).toMatchObject(faultIn('name', 'slug'));
    expect(await other.owner.call('PATCH', '', { slug: 'mine' })).toMatchObject(refusal(409, 'conflict'));
    await ok(clientOf(pat).delete('/api/orgs/mine'));
    await ok(other.owner.call('PATCH', '', { slug: 'mine', name: 'Ours' }));
    expect(await other.owner.events('org.updated')).toMatchObject([
      { data: { org: { name: 'Ours', slug: 'mine' }, previous: { name: 'Acme' } } },
    ]);
  });

  test('of eight made at once through two processes, a user gets five; deleting frees a place', async () => {
    const [pat, replica] = [hub.newUser(), await hub.replica()];
    const answers = await times(8, (n) =>
      (n % 2 ? hub : replica).backend.post('/api/orgs', { ...pat.subject, name: 'Many' }),
    ).finally(() => replica.process.stop());
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 201, 201, 201, 402, 402, 402]);
    const { data } = await ok(clientOf(pat).get('/api/orgs'));
    expect(data).toMatchObject(Array(5).fill({ role: 'owner', memberCount: 1 }));
    await ok(clientOf(pat).delete(`/api/orgs/${data[0].id}`));
    await ok(create(pat, { name: 'Many' }));
    await ok(hub.admin.post('/api/admin/orgs', { ...pat.subject, name: 'A sixth, from an operator' }));
  });

  test('an outsider finds nothing, a member only reads, and so does a key that names only the organisation', async () => {
    const [org, other] = [await newOrg(hub, { members: ['member'] }), await newOrg(hub)];
    const alone = (id) => hub.backend.with({ 'x-org-id': id });
    const tries = async (client) =>
      [
        await client.get(org.path),
        await client.get(`${org.path}/members`),
        await client.get(`${org.path}/invitations`),
        await client.patch(org.path, { name: 'Taken' }),
        await client.post(`${org.path}/invitations`, { email: 'x@example.com' }),
        await client.delete(`${org.path}/members/${org.owner.id}`),
        await client.delete(org.path),
      ].map(({ status }) => status);
    expect(await tries(clientOf(other.owner).with({ 'x-org-id': other.id }))).toEqual(Array(7).fill(404));
    expect(await tries(alone(other.id))).toEqual(Array(7).fill(404));
    expect(await tries(clientOf(org.members[0]))).toEqual([200, 200, 403, 403, 403, 403, 403]);
    expect(await tries(alone(org.id))).toEqual([200, 200, 200, 403, 403, 403, 403]);
    expect((await alone(org.id).post('/api/orgs', { name: 'Ownerless' })).status).toBe(403);
    expect((await ok(alone(org.id).get('/api/orgs'))).data).toMatchObject([{ id: org.id, role: null }]);
    expect((await clientOf(org.owner).get('/api/orgs/a%00b')).status).toBe(404);
  });

  test('operators search and page, and % is only a character', async () => {
    const orgs = [await newOrg(hub, { name: 'Find 100%' }), await newOrg(hub, { name: 'Find 1000' })];
    const page = (query) => ok(hub.admin.get('/api/admin/orgs', query));
    for (const search of ['100%', orgs[0].id, orgs[0].owner.email.toUpperCase()]) {
      expect((await page({ search })).data).toMatchObject([{ id: orgs[0].id, memberCount: 1 }]);
    }
    expect((await page({ memberEmail: orgs[1].owner.email })).data).toMatchObject([{ id: orgs[1].id }]);
    const first = await page({ search: 'find', limit: 1 });
    expect(first.data).toMatchObject([{ id: orgs[1].id }]);
    expect(await page({ search: 'find', cursor: first.nextCursor })).toMatchObject({ data: [{ id: orgs[0].id }] });
  });

  test('billing mail goes to those who manage billing', async () => {
    const { owner, members } = await newOrg(hub, { plan: 'early_adopter', members: ['billing', 'member'] });
    await owner.deposit(10);
    const counts = await Promise.all([owner, ...members].map(async ({ email }) => (await hub.mailTo(email)).length));
    expect(counts).toEqual([1, 1, 0]);
  });
});

describe('deleting', () => {
  test.each([
    ['a live subscription to "team"', ({ account }) => account.give('team')],
    ['a balance of 2.5', ({ account }) => account.grant(2.5)],
    ['a debt of 0.04', ({ account }) => account.report('talk', 'voice_minute', 31, { allowDebt: true })],
    ['a checkout', ({ owner }) => owner.startDeposit(10)],
  ])('is refused with %s', async (reason, prepare) => {
    const org = await newOrg(hub);
    await prepare(org);
    const refused = refusal(409, 'conflict', { message: expect.stringContaining(reason) });
    expect(await org.owner.call('DELETE')).toMatchObject(refused);
    expect(await hub.admin.delete(`/api/admin/orgs/${org.id}`)).toMatchObject(refused);
  });

  test('works once the plan has ended, and ends memberships, invitations and default accounts', async () => {
    const [org, guest] = [await newOrg(hub), await hub.user()];
    const { id } = await org.account.give('early_adopter');
    const { token } = await org.owner.invite(guest.email);
    await ok(clientOf(org.owner).put('/api/billing/default-account', { orgId: org.id }));
    await ok(hub.admin.delete(`/api/admin/subscriptions/${id}`));
    await ok(org.owner.call('DELETE'));
    await org.owner.unnamed.report('talk', 'voice_minute', 1);
    expect((await org.owner.personal.entitlement('talk')).usage.voice_minutes).toBe(1);
    expect((await org.owner.tryReport('talk', 'voice_minute', 1)).status).toBe(404);
    expect((await tryAccept(guest, token)).status).toBe(404);
    expect((await ok(clientOf(org.owner).get('/api/orgs'))).data).toEqual([]);
    expect(await org.account.events('org.deleted')).toHaveLength(1);
  });

  test.each([
    ['a checkout', ({ owner }) => owner.post('/credits/add', { amount: 10, returnUrl: RETURN_URL })],
    ['a given plan', ({ account }) => account.tryGive('team')],
  ])('and %s at once never both succeed', async (_, start) => {
    const org = await newOrg(hub);
    const answers = await Promise.all([start(org), org.owner.call('DELETE')]);
    expect(answers.filter(({ status }) => status < 300)).toHaveLength(1);
  });
});

describe('invitations', () => {
  test('one is mailed, works only for its address and only once, and its token is in no event', async () => {
    const [org, sam] = [await newOrg(hub, { name: '<b>Acme</b>', plan: 'early_adopter' }), hub.newUser()];
    const { id, token } = await org.owner.invite(sam.email.toUpperCase(), 'billing');
    const [mail, ...more] = await hub.mailTo(sam.email);
    expect(more).toEqual([]);
    expect(mail.text).toContain(`${hub.url}/billing#invitation=${token}`);
    expect(mail.text).toContain(`${org.owner.email} has invited you to join <b>Acme</b>`);
    expect(mail.html).not.toContain('<b>');
    const listed = (await ok(org.owner.call('GET', '/invitations'))).data;
    expect(listed).toMatchObject([{ id, email: sam.email, role: 'billing' }]);
    const stored = [listed, await org.owner.events(), await hub.sql('SELECT * FROM invitations')];
    expect(JSON.stringify(stored)).not.toContain(token);

    expect(await tryAccept(hub.newUser(), token)).toMatchObject(refusal(403, 'forbidden'));
    expect((await times(3, () => tryAccept(sam, token))).map(({ status }) => status).sort()).toEqual([200, 404, 404]);
    expect((await org.roles())[sam.email]).toBe('billing');
    expect((await org.owner.call('POST', '/invitations', { email: sam.email })).status).toBe(409);
    await ok(clientOf(sam).post(`${org.path}/leave`));
    expect((await tryAccept(sam, token)).status).toBe(404);
  });

  test('one that was replaced or revoked is dead, and another organisation cannot revoke it', async () => {
    const [org, other, sam] = [await newOrg(hub), await newOrg(hub), hub.newUser()];
    const [first, second] = [await org.owner.invite(sam.email), await org.owner.invite(sam.email)];
    expect((await tryAccept(sam, first.token)).status).toBe(404);
    expect((await other.owner.call('DELETE', `/invitations/${second.id}`)).status).toBe(404);
    await ok(org.owner.call('DELETE', `/invitations/${second.id}`));
    expect((await tryAccept(sam, second.token)).status).toBe(404);
  });

  test('one lasts seven days', async () => {
    const [org, early, late] = [await newOrg(hub, { plan: 'early_adopter' }), hub.newUser(), hub.newUser()];
    const [first, second] = [await org.owner.invite(early.email), await org.owner.invite(late.email)];
    await hub.advance({ days: 6, hours: 23 });
    await ok(tryAccept(early, first.token));
    await hub.advance({ hours: 1 });
    const expired = refusal(404, 'not_found', { message: expect.stringContaining('expired') });
    expect(await tryAccept(late, second.token)).toMatchObject(expired);
    expect((await ok(org.owner.call('GET', '/invitations'))).data).toEqual([]);
  });

  test.each([
    ['removed', 'DELETE', undefined],
    ['demoted', 'PATCH', { role: 'billing' }],
  ])('an owner who is %s cannot come back through an invitation of their own', async (_, method, body) => {
    const [org, alias] = [await newOrg(hub, { plan: 'early_adopter', members: ['owner'] }), hub.newUser()];
    const { token } = await org.members[0].invite(alias.email, 'owner');
    await ok(org.owner.call(method, `/members/${org.members[0].id}`, body));
    expect((await tryAccept(alias, token)).status).toBe(404);
  });
});

describe('roles', () => {
  const addRole = (key, permissions, more = {}) => hub.admin.post('/api/admin/roles', { key, permissions, ...more });
  const changeRole = (key, body) => hub.admin.patch(`/api/admin/roles/${key}`, body);
  const deleteRole = (key) => hub.admin.delete(`/api/admin/roles/${key}`);

  test('nobody grants, changes or removes a role with a permission they lack', async () => {
    await ok(addRole('people', ['members:*', 'billing:read', 'billing:manage']));
    const org = await newOrg(hub, { plan: 'early_adopter', members: ['people', 'member'] });
    const [manager, plain] = org.members;
    const { id } = await org.owner.invite('next-owner@example.com', 'owner');
    for (const [method, path, body] of [
      ['PATCH', `/members/${manager.id}`, { role: 'owner' }],
      ['PATCH', `/members/${plain.id}`, { role: 'billing' }],
      ['PATCH', `/members/${org.owner.id}`, { role: 'member' }],
      ['DELETE', `/members/${org.owner.id}`],
      ['POST', '/members', { email: 'new@example.com', role: 'owner' }],
      ['POST', '/invitations', { email: 'new@example.com', role: 'billing' }],
      ['POST', '/invitations', { email: 'next-owner@example.com', role: 'member' }],
      ['DELETE', `/invitations/${id}`],
    ]) {
      expect(await manager.call(method, path, body)).toMatchObject(refusal(403, 'forbidden'));
    }
    await ok(manager.call('PATCH', `/members/${plain.id}`, { role: 'people' }));
  });

  test('a change applies to the next request, and a role in use cannot be deleted', async () => {
    await ok(addRole('editor', ['org:*']));
    const org = await newOrg(hub, { plan: 'early_adopter', members: ['editor'] });
    const [editor] = org.members;
    await ok(editor.call('PATCH', '', { name: 'Renamed' }));
    expect((await editor.get('/credits')).status).toBe(403);
    await ok(changeRole('editor', { permissions: ['billing:read'] }));
    expect((await editor.call('PATCH', '', { name: 'Again' })).status).toBe(403);
    expect(await editor.balance()).toBe(0);

    expect(await deleteRole('editor')).toMatchObject(refusal(409, 'conflict'));
    await ok(editor.call('POST', '/leave'));
    await org.owner.invite(editor.email, 'editor');
    expect(await deleteRole('editor')).toMatchObject(refusal(409, 'conflict'));
    await hub.advance({ days: 7 });
    await ok(deleteRole('editor'));
    expect((await hub.admin.get('/api/admin/roles/editor')).status).toBe(404);
  });

  test('the default role applies when none is named', async () => {
    const org = await newOrg(hub);
    await ok(addRole('guest', [], { isDefault: true }));
    expect((await org.owner.invite('guest@example.com')).role).toBe('guest');
    await ok(changeRole('guest', { isDefault: false }));
    expect((await org.owner.invite('guest@example.com')).role).toBe('member');
    const { data } = await ok(hub.admin.get('/api/admin/roles'));
    expect(data.filter(({ isDefault }) => isDefault)).toMatchObject([{ key: 'member' }]);
  });

  test('built-in roles stay as they are, and a malformed one is refused', async () => {
    for (const answer of [
      await changeRole('member', { permissions: ['*'] }),
      await deleteRole('billing'),
      await addRole('Owner', []),
    ]) {
      expect(answer).toMatchObject(refusal(409, 'conflict'));
    }
    expect(await addRole('a b', ['*:read'])).toMatchObject({ status: 400, body: { details: { length: 2 } } });
  });
});
