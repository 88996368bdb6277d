import { randomUUID } from 'node:crypto';
import { ok } from '../support/api-client.js';
import { Customer } from '../support/customer.js';
import { times, useHub } from '../support/hub.js';
import { faultIn, refusal } from '../support/refusals.js';

const hub = useHub();

const named = (subject) => new Customer(hub, subject);
const newEmail = () => hub.newUser().email;
const count = async (subject) => (await named(subject).report('talk', 'api_call', 1)).newUsage;
const stored = async (userId) =>
  (await hub.sql('SELECT email, clashing_email AS clash FROM users WHERE external_id = $1', [userId]))[0];

describe('naming the subject', () => {
  const CHECK = '/api/billing/entitlement';
  const talk = { product: 'talk' };

  test('the body, the query and the headers all reach the same user', async () => {
    const user = hub.newUser({ userId: randomUUID() });
    await user.grant(7);
    const { userEmail, userId } = user.subject;
    const answers = await Promise.all([
      hub.backend.post(CHECK, { ...talk, userId, orgId: 'personal' }),
      hub.backend.post(`${CHECK}?userEmail=${userEmail}`, talk),
      hub.backend.with({ 'x-user-id': userId, 'x-org-id': 'Personal' }).post(CHECK, talk),
      hub.backend.with({ 'x-user-email': userEmail.toUpperCase() }).post(CHECK, { ...talk, userEmail }),
    ]);
    expect(answers.map(({ body }) => body.credits.balance)).toEqual([7, 7, 7, 7]);
  });

  test.each([
    ['x-user-email', 'userEmail', 'a@example.com', 'b@example.com'],
    ['x-user-id', 'userId', 'user_a', 'USER_A'],
    ['x-org-id', 'orgId', 'personal', randomUUID()],
  ])('%s must agree with %s', async (header, field, one, other) => {
    const answer = await hub.backend.with({ [header]: one }).post(CHECK, { ...talk, [field]: other });
    expect(answer).toMatchObject(faultIn(field));
  });

  test('somebody must be named, and an organisation must exist', async () => {
    for (const subject of [{}, { orgId: 'personal' }, { userEmail: null }]) {
      expect(await named(subject).post('/entitlement', talk)).toMatchObject(faultIn('userEmail'));
    }
    for (const subject of [{ orgId: randomUUID() }, { orgId: 'none', userEmail: newEmail() }]) {
      expect(await named(subject).post('/entitlement', talk)).toMatchObject(refusal(404, 'not_found'));
    }
  });
});

describe('emails', () => {
  test('20 first requests at once, in two spellings, make one user', async () => {
    const counts = await times(20, (n) => count({ userEmail: n % 2 ? 'Pat@Example.com ' : 'pat@example.com' }));
    expect(Math.max(...counts)).toBe(20);
    expect(await named({ userEmail: 'pat@example.com' }).events('customer.')).toHaveLength(1);
  });

  test('every Unicode form of an address is one user, also in a header', async () => {
    await count({ userEmail: 'zo\u00eb@example.com' });
    expect(await count({ userEmail: 'ZOE\u0308@example.com\u00a0' })).toBe(2);
    const backend = hub.backend.with({ 'x-user-email': Buffer.from('zo\u00eb@example.com').toString('latin1') });
    expect((await ok(backend.get('/api/billing/limits', { product: 'talk' }))).limits.api_calls.used).toBe(2);
  });

  test('dots, tags and accents make other users', async () => {
    const names = ['sam', 's.am', 'sam+1', 's\u00e1m', "o'sam"];
    expect(await Promise.all(names.map((name) => count({ userEmail: `${name}@example.com` })))).toEqual([
      1, 1, 1, 1, 1,
    ]);
  });

  test.each(['', 'pat', 'pat@', '@example.com', 'a b@example.com', 'a@b@example.com', 'Pat <pat@example.com>', 7])(
    '%j is malformed',
    async (userEmail) => {
      expect(await named({ userEmail }).tryReport('talk', 'api_call', 1)).toMatchObject(faultIn('userEmail'));
    },
  );
});

describe('user ids', () => {
  let userEmail, userId;
  beforeEach(() => {
    [userEmail, userId] = [newEmail(), randomUUID()];
  });

  test('an id attaches to the user with that email, and an email to the user with that id', async () => {
    expect([await count({ userEmail }), await count({ userEmail, userId }), await count({ userId })]).toEqual([
      1, 2, 3,
    ]);
    const other = { userId: randomUUID(), userEmail: newEmail() };
    await count({ userId: other.userId });
    await count(other);
    expect(await count({ userEmail: other.userEmail })).toBe(3);
  });

  test('20 first requests at once, with and without the id, make one user', async () => {
    const counts = await times(20, (n) => count(n % 2 ? { userEmail } : { userEmail, userId }));
    expect(Math.max(...counts)).toBe(20);
  });

  test('a new email replaces the old one, and whoever takes the old one inherits nothing', async () => {
    await named({ userEmail, userId }).grant(5);
    const changed = newEmail();
    expect(await named({ userEmail: changed, userId }).balance()).toBe(5);
    expect(await named({ userEmail: changed }).balance()).toBe(5);
    expect(await named({ userEmail, userId: randomUUID() }).balance()).toBe(0);
    expect(await named({ userId }).events('customer.updated')).toMatchObject([
      { data: { previous: { email: userEmail } } },
    ]);
  });

  test("a known id with another user's email is served, the clash is noted, and nothing is merged", async () => {
    const other = await hub.user({ credits: 9 });
    await named({ userEmail, userId }).grant(5);
    expect(await named({ userEmail: other.email, userId }).balance()).toBe(5);
    expect([await stored(userId), await other.balance()]).toEqual([{ email: userEmail, clash: other.email }, 9]);
  });

  test('a known id is served while requests with different emails arrive at once', async () => {
    await count({ userEmail, userId });
    const counts = await times(15, () => count({ userEmail: newEmail(), userId }));
    expect(Math.max(...counts)).toBe(16);
  });

  test("in a batch that spans a change of email, every report is the user's", async () => {
    const report = { userId, product: 'talk', usageType: 'api_call', quantity: 1 };
    const events = [userEmail, ...(await times(9, newEmail))].map((email) => ({ ...report, userEmail: email }));
    const { results } = await ok(hub.backend.post('/api/billing/usage/batch', { events }));
    expect(results.map(({ newUsage }) => newUsage)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  });

  test('of new ids that claim one email at once, one gets it and the rest conflict', async () => {
    await count({ userEmail });
    const answers = await times(10, () => named({ userEmail, userId: randomUUID() }).get('/credits'));
    const refused = answers.filter(({ status }) => status !== 200);
    expect(refused).toMatchObject(Array(9).fill(refusal(409, 'identity_conflict')));
  });
});
