import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { ok } from '../support/api-client.js';
import { describeInChromium } from '../support/chromium.js';
import { useHub } from '../support/hub.js';
import { IdentityProvider } from '../support/identity-provider.js';

const provider = await IdentityProvider.start();
// Stands for every product's site. Its sign-in page sets the cookie for the whole of ours.test.
const sites = createServer(({ url }, response) => {
  const cookie = new URL(url, 'http://site').searchParams.get('cookie');
  if (cookie)
    response.setHeader('set-cookie', `wos-session=${cookie}; Domain=ours.test; Path=/; HttpOnly; SameSite=Lax`);
  response.setHeader('content-type', 'text/html').end('<title>A product</title>');
});
await once(sites.listen(0, '127.0.0.1').unref(), 'listening');
const origin = (host) => `http://${host}:${sites.address().port}`;

describeInChromium('in a real browser', (newPage) => {
  const allowed = ['talk.ours.test', 'partner.test'].map(origin).join();
  const hub = useHub({ env: { ...provider.env, ALLOWED_ORIGINS: allowed } });
  const LIMITS = '/api/billing/limits?product=talk';
  let user, page;

  beforeAll(async () => {
    user = await hub.user({ plan: 'early_adopter' });
    page = await newPage();
    const cookie = await provider.sealed({ id: randomUUID(), email: user.email, emailVerified: true });
    await page.goto(`${origin('talk.ours.test')}/?${new URLSearchParams({ cookie })}`);
  });

  async function callFrom(host, path, init = {}) {
    await page.goto(origin(host));
    return page.evaluate(
      ([url, options]) =>
        fetch(url, { credentials: 'include', ...options })
          .then((reply) => reply.json())
          .catch(() => 'hidden'),
      [hub.url.replace('127.0.0.1', 'billing.ours.test') + path, init],
    );
  }

  const deposit = (type) => ({
    method: 'POST',
    headers: { 'content-type': type },
    body: JSON.stringify({ amount: 10, returnUrl: origin('talk.ours.test') }),
  });

  test('a page on a foreign origin can neither read nor write, even where the browser sends the cookie', async () => {
    for (const host of ['stranger.test', 'blog.ours.test']) {
      expect(await callFrom(host, LIMITS)).toBe('hidden');
      await callFrom(host, '/api/billing/credits/add', deposit('application/json'));
      await callFrom(host, '/api/billing/credits/add', { ...deposit('text/plain'), mode: 'no-cors' });
    }
    expect(await user.events('checkout.')).toEqual([]);
  });

  test('a page on a sibling subdomain reads and writes by cookie', async () => {
    expect(await callFrom('talk.ours.test', LIMITS)).toMatchObject({ plan: 'early_adopter' });
    expect(await callFrom('talk.ours.test', '/api/billing/credits/add', deposit('application/json'))).toHaveProperty(
      'checkoutUrl',
    );
  });

  test('a page on another site is not given the cookie, and reads by browser token', async () => {
    expect(await callFrom('partner.test', LIMITS)).toMatchObject({ error: 'unauthorized' });
    const headers = { authorization: `Bearer ${(await ok(user.post('/tokens'))).token}` };
    expect(await callFrom('partner.test', LIMITS, { headers })).toMatchObject({ plan: 'early_adopter' });
  });
});
