import { createSecretKey, randomUUID } from 'node:crypto';
import { decodeJwt, SignJWT, UnsecuredJWT } from 'jose';
import { ok } from '../support/api-client.js';
import { RETURN_URL, Customer } from '../support/customer.js';
import { times, useHub } from '../support/hub.js';
import { bearer, IdentityProvider, ISSUER, newSigningKey } from '../support/identity-provider.js';
import { faultIn, refusal } from '../support/refusals.js';

const APP = 'https://talk.example.com';
const provider = await IdentityProvider.start();
const hub = useHub({ env: { ...provider.env, ALLOWED_ORIGINS: 'https://*.example.com', BOOTSTRAP_ADMIN_UID: 'root' } });

const credits = (client, query?) => client.get('/api/billing/credits', query);
const balanceOf = async (client, query?) => (await ok(credits(client, query))).balance;
const withCookie = (value) => hub.anonymous.with({ cookie: `theme=dark; wos-session=${value}` });
const signedIn = async (claims, key?) => bearer(hub, await provider.token({ sub: randomUUID(), ...claims }, key));
const UNAUTHORIZED = refusal(401, 'unauthorized');
const FORBIDDEN = refusal(403, 'forbidden');

describe('providers', () => {
  test("WorkOS's sealed cookie leads to the account of its verified email", async () => {
    const { email } = await hub.user({ credits: 5 });
    const sealed = await provider.sealed({ id: randomUUID(), email: email.toUpperCase(), emailVerified: true });
    expect(await balanceOf(withCookie(sealed))).toBe(5);
    expect(await balanceOf(withCookie(encodeURIComponent(sealed)))).toBe(5);
  });

  test.each([
    ['another password', () => provider.sealed({ id: 'a' }, {}, 'x'.repeat(32))],
    ["another user's token", () => provider.sealed({ id: 'a' }, { sub: 'b' })],
    ['an expired token', () => provider.sealed({ id: 'a' }, { exp: 1 })],
    ['a cut seal', async () => (await provider.sealed({ id: 'a' })).slice(0, -20)],
    ['nonsense', () => '%E0%A4%A'],
  ])('a cookie with %s is 401', async (_, value) => {
    expect(await credits(withCookie(await value()))).toMatchObject(UNAUTHORIZED);
  });

  test("an unverified address gives nothing of that address's account, and does not claim it", async () => {
    const payer = await hub.user({ credits: 5 });
    const { email } = payer;
    const sealed = await provider.sealed({ id: randomUUID(), email, emailVerified: false });
    for (const client of [
      await signedIn({ email }),
      await signedIn({ email, email_verified: 'false' }),
      withCookie(sealed),
    ]) {
      expect(await balanceOf(client)).toBe(0);
      expect(await credits(client, { userEmail: email })).toMatchObject(FORBIDDEN);
    }
    expect(await balanceOf(await provider.browserOf(payer))).toBe(5);
  });

  test("Clerk's token has no email, and its azp must be an allowed origin", async () => {
    const user = new Customer(hub, { userId: randomUUID() });
    await user.grant(3);
    expect(await balanceOf(await signedIn({ sub: user.subject.userId, azp: APP }))).toBe(3);
    expect(await credits(await signedIn({ azp: 'https://example.org' }))).toMatchObject(UNAUTHORIZED);
  });

  test('a token that is wrong in any one way is 401', async () => {
    const [key] = provider.keys;
    const asSecret = createSecretKey(Buffer.from(key.publicKey.export({ type: 'spki', format: 'pem' })));
    const clients = {
      issuer: await signedIn({ iss: `${ISSUER}.example.org` }),
      expired: await signedIn({ exp: Math.floor(Date.now() / 1000) - 60 }),
      endless: await signedIn({ exp: undefined }),
      early: await signedIn({ nbf: Math.floor(Date.now() / 1000) + 60 }),
      nameless: await signedIn({ sub: undefined }),
      unstorable: await signedIn({ sub: 'a\0' }),
      forged: await signedIn({}, { ...newSigningKey(), kid: key.kid }),
      'signed with the public key': await signedIn({}, { kid: key.kid, privateKey: asSecret, alg: 'HS256' }),
      unsigned: bearer(hub, new UnsecuredJWT({ iss: ISSUER, sub: 'a' }).setExpirationTime('1h').encode()),
      malformed: bearer(hub, 'eyJ.a.b'),
    };
    for (const [fault, client] of Object.entries(clients))
      expect([fault, (await credits(client)).status]).toEqual([fault, 401]);
  });

  test('keys are cached, a rotation is followed at once, and an outage is 503', async () => {
    const known = await signedIn({});
    await ok(credits(known));
    const fetches = provider.fetches;
    await times(5, () => ok(credits(known)));
    expect(provider.fetches).toBe(fetches);

    provider.keys.push(newSigningKey());
    await ok(credits(await signedIn({})));
    provider.isAway = true;
    provider.keys.push(newSigningKey());
    expect(await credits(await signedIn({}))).toMatchObject(refusal(503, 'service_unavailable'));
    await ok(credits(known));
    provider.isAway = false;
    await ok(credits(await signedIn({})));
  });

  test('a browser may name itself and nobody else, and naming a stranger creates no user', async () => {
    const [user, other] = [hub.newUser({ userId: randomUUID() }), hub.newUser({ userId: randomUUID() })];
    const browser = await provider.browserOf(user);
    await ok(credits(browser, user.subject));
    expect(await credits(browser, { userEmail: other.email })).toMatchObject(FORBIDDEN);
    expect(await credits(browser.with({ 'x-user-id': other.subject.userId }))).toMatchObject(FORBIDDEN);
    expect((await ok(hub.admin.get('/api/admin/customers', { search: other.email }))).data).toEqual([]);
  });

  test('a user who changes email keeps everything, Stripe follows, and the next holder inherits nothing', async () => {
    const user = hub.newUser({ userId: randomUUID() });
    await user.deposit(10);
    const moved = hub.newUser({ userId: user.subject.userId });
    expect(await balanceOf(await provider.browserOf(moved))).toBe(10);
    expect(await balanceOf(await provider.browserOf(hub.newUser({ userEmail: user.email })))).toBe(0);
    await hub.faults({ api: { status: 503, count: 3 } });
    await hub.advance({ minutes: 10 });
    const atStripe = async ({ email }) => (await ok(hub.admin.get('/v1/customers', { email }))).data;
    expect([await atStripe(user), await atStripe(moved)]).toMatchObject([[], [{ email: moved.email }]]);
  });
});

describe('origins', () => {
  test('an allowed origin can read answers and errors, and a foreign one is given no leave', async () => {
    const leaveOf = ({ headers }) =>
      ['allow-origin', 'allow-credentials'].map((name) => headers.get(`access-control-${name}`));
    const page = hub.anonymous.with({ origin: APP });
    const preflight = page
      .with({ 'access-control-request-method': 'PUT' })
      .send('OPTIONS', '/api/billing/default-account');
    for (const response of await Promise.all([
      preflight,
      credits(page),
      page.get('/api/none'),
      page.post('/api/billing/entitlement', '{'),
    ])) {
      expect([...leaveOf(response), response.headers.get('vary')]).toEqual([
        APP,
        'true',
        expect.stringContaining('Origin'),
      ]);
    }
    for (const origin of [
      'https://example.com',
      'https://talk.example.com.example.org',
      'http://talk.example.com',
      'null',
    ]) {
      expect(leaveOf(await hub.anonymous.with({ origin }).get('/api/billing/plans'))).toEqual([null, null]);
    }
  });

  test('a write with a cookie needs an allowed origin', async () => {
    const browser = withCookie(await provider.sealed({ id: randomUUID() }));
    const deposit = (headers) =>
      browser.with(headers).post('/api/billing/credits/add', { amount: 10, returnUrl: RETURN_URL });
    for (const headers of [{ origin: 'https://example.org' }, { origin: 'null' }, { 'sec-fetch-site': 'cross-site' }]) {
      expect(await deposit(headers)).toMatchObject(FORBIDDEN);
    }
    await ok(deposit({ origin: APP }));
  });
});

describe('browser tokens', () => {
  const mint = (client, body) => ok(client.post('/api/billing/tokens', body));

  test("a token has its key's products, lasts 15 minutes, and ends with its key", async () => {
    const user = await hub.user({ credits: 2 });
    const key = await hub.issueKey({ products: ['talk'] });
    const { token, expiresAt, url } = await mint(hub.withKey(key.key), { ...user.subject, returnUrl: APP });
    expect(Math.round((Date.parse(expiresAt) - Date.now()) / 60_000)).toBe(15);
    expect([new URL(url).search, new URLSearchParams(new URL(url).hash.slice(1)).get('token')]).toEqual(['', token]);

    const browser = bearer(hub, token);
    expect(await balanceOf(browser)).toBe(2);
    expect(Object.keys((await ok(browser.get('/api/billing/entitlements'))).products)).toEqual(['talk']);
    expect(await browser.get('/api/billing/limits', { product: 'send' })).toMatchObject(FORBIDDEN);
    await ok(hub.admin.delete(`/api/admin/keys/${key.id}`));
    expect(await credits(browser)).toMatchObject(UNAUTHORIZED);
    expect(hub.process.stdout).not.toContain(token);
  });

  test('an expired or altered token is 401, and a foreign returnUrl is 400', async () => {
    const { token } = await mint(hub.backend, hub.newUser().subject);
    const [{ value }] = await hub.sql("SELECT value FROM hub_values WHERE name = 'browser_token_secret'");
    const resign = async (change, secret) =>
      bearer(
        hub,
        `bht_${await new SignJWT({ ...decodeJwt(token.slice(4)), ...change }).setProtectedHeader({ alg: 'HS256' }).sign(secret)}`,
      );
    await ok(credits(await resign({}, Buffer.from(value, 'hex'))));
    expect(await credits(await resign({ exp: 1 }, Buffer.from(value, 'hex')))).toMatchObject(UNAUTHORIZED);
    expect(await credits(await resign({}, Buffer.alloc(32)))).toMatchObject(UNAUTHORIZED);
    const foreign = hub.newUser().post('/tokens', { returnUrl: 'https://example.org' });
    expect(await foreign).toMatchObject(faultIn('returnUrl'));
  });

  test("a token for an admin user, even from an admin key, is not an operator's", async () => {
    const { token } = await mint(hub.admin, { userId: 'root' });
    expect(await bearer(hub, token).get('/api/admin/customers')).toMatchObject(FORBIDDEN);
  });

  test("a token works on another replica, which with Firebase's settings also checks the audience", async () => {
    const { token } = await mint(hub.backend, (await hub.user({ credits: 4 })).subject);
    const replica = await hub.replica(['serve', '--no-worker'], { AUTH_AUDIENCE: 'our-project' });
    try {
      expect(await balanceOf(bearer(replica, token))).toBe(4);
      const statusFor = async (aud) =>
        (await credits(bearer(replica, await provider.token({ sub: 'uid', aud })))).status;
      expect(await Promise.all(['our-project', 'their-project', undefined].map(statusFor))).toEqual([200, 401, 401]);
    } finally {
      await replica.process.stop();
    }
  });
});
