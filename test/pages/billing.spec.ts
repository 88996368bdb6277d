import { useHub } from '../support/hub.js';
import { describePages } from '../support/watched-page.js';

const hub = useHub();

test.each(['/billing', '/billing/', '/console', '/console/customers/a?next=/b/c'])(
  '%s is served under a strict policy, with assets that are found under any prefix',
  async (path) => {
    const page = await fetch(hub.url + path);
    expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'.*frame-ancestors 'none'$/);
    expect(page.headers.get('content-security-policy')).not.toContain('unsafe');
    expect(page.headers.get('referrer-policy')).toBe('no-referrer');

    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await page.text());
    expect(new URL(script, `https://example.com/hub${path}`).pathname).toMatch(/^\/hub\/assets\/[^/]+$/);
    const asset = await fetch(new URL(script, page.url), { headers: { 'accept-encoding': 'br' } });
    expect(Object.fromEntries(asset.headers)).toMatchObject({
      'cache-control': 'public, max-age=31536000, immutable',
      'content-encoding': 'br',
      'x-content-type-options': 'nosniff',
    });
    expect(await asset.text()).not.toBe('');
  },
);

test.each(['/assets/gone.js', '/assets/', '/assets/..%2Fbilling.html'])('%s is not found', async (path) => {
  expect((await fetch(hub.url + path)).status).toBe(404);
});

describePages('the billing page', (open) => {
  test('opens', async () => {
    const page = await open(`${hub.url}/billing`);
    await page.getByRole('heading', { name: 'Billing' }).waitFor();
  });
});
