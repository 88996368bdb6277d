import { ok } from '../support/api-client.js';
import { Customer } from '../support/customer.js';
import { times, useHub } from '../support/hub.js';
import { IdentityProvider } from '../support/identity-provider.js';
import { faultIn, refusal } from '../support/refusals.js';

const provider = await IdentityProvider.start();
const hub = useHub({ env: provider.env });
const root = new Customer(hub, { userId: 'root', userEmail: 'root@example.com' });

const search = async (query) => (await ok(hub.admin.get('/api/admin/customers', query))).data;
const edit = async (client, user, change) => client.patch(`/api/admin/customers/${await user.accountId()}`, change);
const audit = async (query) => (await ok(hub.admin.get('/api/admin/audit', query))).data;

beforeAll(async () => {
  const replicas = await times(2, () => hub.replica(['serve', '--no-worker'], { BOOTSTRAP_ADMIN_UID: 'root' }));
  await Promise.all(replicas.map((replica) => replica.process.stop()));
});

test('two replicas that start together make one first admin, who cannot be demoted', async () => {
  expect(await search({ admin: true })).toMatchObject([{ userId: 'root' }]);
  expect(await edit(await provider.browserOf(root), root, { admin: false })).toMatchObject(faultIn('admin'));
});

test('an admin has every feature and no limit, and is recorded but never charged', async () => {
  expect(await root.report('talk', 'voice_minute', 99_999)).toMatchObject({ newUsage: 99_999, chargedCredits: 0 });
  expect(await root.entitlement('talk', { feature: 'priority_support', minPlan: 'team' })).toMatchObject({
    status: 'admin',
    allowed: true,
    limits: { voice_minutes: -1 },
    usage: { voice_minutes: 99_999 },
  });
  expect(await root.entitlement('local', { feature: 'sso' })).toMatchObject({ hasAccess: true, allowed: true });
});

test('of two admins who demote each other at once one stays, and a restart does not undo it', async () => {
  const other = await hub.user({ credits: 1 });
  const [asRoot, asOther] = [await provider.browserOf(root), await provider.browserOf(other)];
  expect(await asOther.get('/api/admin/keys')).toMatchObject(refusal(403, 'forbidden'));
  await ok(edit(asRoot, other, { admin: true }));
  await Promise.all([edit(asRoot, other, { admin: false }), edit(asOther, root, { admin: false })]);
  expect(await search({ admin: true })).toHaveLength(1);

  await ok(edit(hub.admin, other, { admin: true }));
  await ok(edit(asOther, root, { admin: false }));
  await hub.restart('SIGTERM', { BOOTSTRAP_ADMIN_UID: 'root' });
  expect(await search({ admin: true })).toMatchObject([{ email: other.email }]);
  expect(await root.entitlement('talk')).toMatchObject({ status: 'free', usage: { voice_minutes: 0 } });
  await ok(edit(asOther, root, { admin: true }));
});

test("a key cannot attach its holder's sign-in to an admin, who attaches their own by signing in", async () => {
  const admin = await hub.user({ credits: 1 });
  await ok(edit(hub.admin, admin, { admin: true }));
  expect(await new Customer(hub, { ...admin.subject, userId: 'intruder' }).balance()).toBe(1);
  const asIntruder = await provider.browserOf(hub.newUser({ userId: 'intruder' }));
  expect(await asIntruder.get('/api/admin/keys')).toMatchObject(refusal(403, 'forbidden'));
  await ok(edit(await provider.browserOf(admin), admin, { admin: false }));
});

test('operators find users by text that stays text, see a clash, and correct an email', async () => {
  const [plain, marked] = ['a-b@find.example', 'a_b@find.example'].map((userEmail) =>
    hub.newUser({ userEmail, userId: userEmail }),
  );
  await Promise.all([plain.grant(2), marked.credits()]);
  expect(await search({ search: 'A_B@' })).toMatchObject([{ email: marked.email }]);
  expect(await search({ search: '%' })).toEqual([]);
  expect(await search({ search: await plain.accountId() })).toMatchObject([{ balance: 2 }]);

  await hub.newUser({ ...plain.subject, userEmail: marked.email }).credits();
  expect(await search({ clashing: true })).toMatchObject([{ email: plain.email, clashingEmail: marked.email }]);
  expect(await edit(hub.admin, plain, { email: marked.email })).toMatchObject(refusal(409, 'identity_conflict'));
  expect(await ok(edit(hub.admin, plain, { email: 'c@find.example' }))).toMatchObject({ clashingEmail: null });
});

test('the audit log says who did what, also when it was refused, and keeps no secret', async () => {
  const user = await hub.user({ plan: 'team' });
  const grant = { ...user.subject, amount: 5, reason: 'Goodwill' };
  const { id } = await ok((await provider.browserOf(root)).post('/api/admin/credits', grant));
  await user.tryGive('team');
  await user.report('talk', 'api_call', 1);
  expect(await audit({ accountId: await user.accountId() })).toMatchObject([
    { action: 'POST /api/admin/subscriptions', status: 409, actor: { kind: 'key', name: 'ADMIN_API_KEY' } },
    {
      action: 'POST /api/admin/credits',
      status: 201,
      actor: { kind: 'user', name: root.email },
      targetId: id,
      input: grant,
    },
    { action: 'POST /api/admin/subscriptions', status: 201 },
  ]);

  await hub.issueKey({ products: ['talk'], key: 'a-secret-in-use-elsewhere' });
  await hub.cli('keys', 'create', '--products', 'talk', '--key', 'another-secret-in-use');
  const entries = await audit({ limit: 2 });
  expect(entries).toMatchObject([
    { action: 'keys create', actor: { kind: 'cli' } },
    { action: 'POST /api/admin/keys' },
  ]);
  expect(JSON.stringify(entries)).not.toContain('secret-in-use');
});
