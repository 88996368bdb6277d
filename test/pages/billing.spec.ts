import { readFileSync } from 'node:fs';
import { ok } from '../support/api-client.js';
import { useHub, YEAR } from '../support/hub.js';
import { IdentityProvider } from '../support/identity-provider.js';
import { newOrg } from '../support/org.js';
import { describePages, expectAccessible } from '../support/watched-page.js';

const SIGN_IN_URL = 'http://app.example.test/sign-in';
const MARKUP = '<img src=x onerror=alert(1)>';
// A brand colour on which white text could not be read.
const catalog = `${readFileSync('catalog.yaml', 'utf8')}
  partner: { name: Partner, rank: 30, products: { talk: { limits: { api_calls: 5 } } } }
brand: { name: Example, color: '#ffd43b', signInUrl: '${SIGN_IN_URL}' }`;

const provider = await IdentityProvider.start();
const hub = useHub({ catalog, env: provider.env });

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

describe('what the page reads', () => {
  test('the account says who asks, what they may do, and which unlisted plan they have', async () => {
    const { owner, members, account, id } = await newOrg(hub, { plan: 'partner', members: ['member'] });
    expect(await ok(members[0].get('/account'))).toMatchObject({
      id,
      org: { name: 'Acme' },
      user: { email: members[0].email },
      role: 'member',
      permissions: ['billing:read'],
      plans: [{ name: 'Partner' }],
      returnUrl: null,
    });
    expect(await ok(owner.personal.get('/account'))).toMatchObject({ org: null, permissions: ['*'], plans: [] });
    expect(await ok(account.get('/account'))).toMatchObject({ user: null, permissions: ['billing:read'] });

    const { data: roles } = await ok(members[0].call('GET', '/roles'));
    expect(roles.filter(({ isGrantable }) => isGrantable)).toMatchObject([{ key: 'member', isDefault: true }]);
  });

  test("every refusal in an organisation links to that organisation's page", async () => {
    const { owner, id } = await newOrg(hub);
    const tooMuch = { product: 'talk', usageType: 'voice_minute', quantity: 31 };
    const creditsUrl = `${hub.url}/billing?product=talk&org=${id}#credits`;
    for (const path of ['/usage', '/holds', '/entitlement'])
      expect((await owner.post(path, tooMuch)).body).toMatchObject({ creditsUrl });
    const events = [{ ...owner.subject, ...tooMuch }];
    expect((await ok(hub.backend.post('/api/billing/usage/batch', { events }))).results).toMatchObject([
      { creditsUrl },
    ]);
  });

  test('the statement adds up a run of charges, and its pages add up to the balance', async () => {
    const user = await hub.user({ credits: 5 });
    await user.report('talk', 'voice_minute', 31);
    await user.report('talk', 'voice_minute', 1);
    await user.report('doc', 'ai_token', 50_001);
    await user.grant(1);
    await user.report('talk', 'voice_minute', 1);
    await hub.advance({ days: 1 });
    await user.report('talk', 'voice_minute', 2);

    const first = await ok(user.get('/credits/statement', { limit: 3 }));
    const second = await ok(user.get('/credits/statement', { limit: 2, cursor: first.nextCursor }));
    expect(
      [...first.data, ...second.data].map(({ kind, amount, balanceAfter }) => [kind, amount, balanceAfter]),
    ).toEqual([
      ['usage', -0.08, 5.799996],
      ['usage', -0.04, 5.879996],
      ['grant', 1, 5.919996],
      ['usage', -0.080004, 4.919996],
      ['grant', 5, 5],
    ]);
    expect(second).toMatchObject({ nextCursor: null });
    expect(second.data[0].parts).toEqual([
      { product: 'talk', meter: 'voice_minutes', amount: -0.08, entries: 2 },
      { product: 'doc', meter: 'ai_tokens', amount: -0.000004, entries: 1 },
    ]);
  });
});

describePages('the billing page', (open) => {
  const tokenUrlOf = async (user, body?) => (await ok(user.post('/tokens', body))).url;
  const press = (within, name) => within.getByRole('button', { name, exact: true }).click();
  const follow = (page, name) => page.getByRole('link', { name, exact: true }).click();
  const see = (within, text) => within.getByText(text).first().waitFor();
  const region = (page, name) => page.getByRole('region', { name, exact: true });
  const focusOn = (page, name) => page.getByRole('button', { name }).and(page.locator(':focus')).waitFor();
  const confirm = async (page, name) => {
    await press(page.getByRole('dialog'), name);
    await page.getByRole('dialog').waitFor({ state: 'detached' });
  };

  test('a visitor sees prices, signs in, and buys a plan on the checkout', async () => {
    const user = hub.newUser();
    const { upgradeUrl } = await user.entitlement('local');
    const page = await open(upgradeUrl, { refusals: [401] });
    await see(page, 'Sign in to choose or manage a plan');
    await page.getByText('Yearly').click();
    await see(region(page, 'Early Adopter'), '$190');
    await expectAccessible(page);

    // The product signs its user in, and sends them on to a token's address.
    const location = await tokenUrlOf(user, { returnUrl: 'http://localhost:3000/settings' });
    await page.route(`${SIGN_IN_URL}?*`, (route) => route.fulfill({ status: 302, headers: { location } }));
    await follow(page, 'Sign in');
    await press(region(page, 'Early Adopter'), 'Start 7-day trial');
    expect(page.url()).toBe(`${hub.url}/billing?org=personal&product=local#plans`);
    await press(page, 'Continue to checkout');
    await press(page, 'Start the trial');

    await see(page, 'Your checkout is complete');
    await see(page, 'Your trial of Early Adopter ends on');
    await see(region(page, 'Local'), 'of 10,000');
    await page.reload();
    await see(region(page, 'Plan'), '$19 a month');
    expect(await page.getByText('Your checkout is complete').count()).toBe(0);
    expect(await page.getByRole('link', { name: /^Back to/ }).getAttribute('href')).toBe(
      'http://localhost:3000/settings',
    );
  });

  test('a subscriber pays the previewed price once, then pauses, resumes, cancels and restores', async () => {
    const user = hub.newUser();
    await user.subscribe('early_adopter');
    const page = await open(await tokenUrlOf(user), { refusals: [400], colorScheme: 'dark' });
    await follow(page, 'Plans');
    await press(region(page, 'Team'), 'Upgrade');
    const pay = page.getByRole('button', { name: /^Pay \$/ });
    await see(page.getByRole('dialog'), 'Visa ending in 4242');
    await hub.advance({ hours: 12 });
    await pay.click();
    await see(page, 'The price was out of date');
    await expectAccessible(page);
    const promised = Number((await pay.innerText()).replace('Pay $', ''));
    await pay.dblclick();
    await see(region(page, 'Your plan'), '$29 a month');
    expect((await ok(user.get('/invoices'))).data.map(({ total }) => total)).toEqual([promised, 19]);

    await press(page, 'Pause');
    await confirm(page, 'Pause plan');
    await press(page, 'Resume');
    await confirm(page, 'Resume plan');
    await page.locator('main:focus').waitFor();
    await press(page, 'Cancel plan');
    await confirm(page, 'Cancel plan');
    await see(page, 'Team ends on');
    await press(page, 'Keep my plan');
    await confirm(page, 'Keep plan');
    expect(await user.subscription()).toMatchObject({ plan: 'team', status: 'active', cancelAt: null });
    await follow(page, 'Invoices');
    await see(region(page, 'Invoice history'), `$${promised.toFixed(2)}`);
  });

  test('on a phone, credits are bought, limited by keyboard, and explained', async () => {
    const user = hub.newUser();
    await user.grant(2, { reason: MARKUP, expiresAt: `${YEAR}-12-01T00:00:00Z` });
    await user.report('doc', 'ai_token', 50_000);
    const events = Array(300).fill({ ...user.subject, product: 'doc', usageType: 'ai_token', quantity: 1 });
    await ok(hub.backend.post('/api/billing/usage/batch', { events }));
    const page = await open(await tokenUrlOf(user), { refusals: [402], viewport: { width: 390, height: 800 } });
    await see(page, 'Overage so far: $0.0012');
    await page.getByRole('figure', { name: 'Doc: AI tokens' }).waitFor();

    await follow(page, 'Credits');
    await see(region(page, 'Credit history'), 'Doc: AI tokens, 300 charges');
    await see(region(page, 'Credit history'), MARKUP);
    await see(region(page, 'Credits that expire'), '$1.9988 left');
    await press(page, 'Set up auto-reload');
    await press(page, 'Turn on');
    await see(page, 'Auto-reload needs a saved card. Add credits once,');
    await press(page, 'Cancel');

    await press(page, 'Add credits');
    await page.getByText('$25', { exact: true }).click();
    await page.getByRole('button', { name: 'Continue to checkout' }).dblclick();
    await press(page, 'Pay $25.00');
    await see(region(page, 'Credit balance'), '$26.9988');
    expect(await user.events('checkout.created')).toHaveLength(1);
    await press(page, 'Set up auto-reload');
    await confirm(page, 'Turn on');

    await focusOn(page, 'Change auto-reload');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await page.locator('input:focus').waitFor();
    await page.keyboard.type('12.5\n');
    await focusOn(page, 'Change spend cap');
    expect(await user.credits()).toMatchObject({ spendCap: 12.5, autoReload: { enabled: true, amount: 10 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  });

  test('an owner invites, and the guest joins by cookie and sees no action of an owner', async () => {
    const [org, guest] = [await newOrg(hub, { name: MARKUP, plan: 'partner' }), hub.newUser()];
    const owners = await open(await tokenUrlOf(org.owner.personal));
    await owners.getByRole('button', { name: /^Account/ }).press('Enter');
    await owners.getByRole('menuitem', { name: MARKUP }).click();
    await see(region(owners, 'Plan'), 'Partner');
    await follow(owners, 'Members');
    await press(owners, 'Invite a member');
    await owners.getByLabel('Email').fill(guest.email);
    await confirm(owners, 'Invite');

    const page = await open(undefined, { refusals: [401] });
    await page.goto(await owners.getByLabel('pass on this link').inputValue());
    await see(page, `Sign in as ${guest.email} to accept`);
    expect(page.url()).toBe(`${hub.url}/billing#invitation`);
    const value = await provider.sealed({ id: 'user_guest', email: guest.email, emailVerified: true });
    await page.context().addCookies([{ name: 'wos-session', value, url: hub.url }]);
    await page.reload();
    await press(page, 'Accept invitation');
    await see(region(page, 'Plan'), 'Partner');
    expect(await page.getByRole('navigation').getByRole('link').allInnerTexts()).toEqual([
      'Overview',
      'Plans',
      'Credits',
      'Members',
    ]);
    await follow(page, 'Members');
    await see(region(page, MARKUP), org.owner.email);
    expect(await page.getByRole('main').getByRole('button').allInnerTexts()).toEqual(['Leave']);
    expect(await org.roles()).toMatchObject({ [guest.email]: 'member' });

    await press(page, 'Leave');
    await confirm(page, 'Leave');
    await see(region(page, 'Plan'), 'Free');
    await page.goto(`${hub.url}/billing?org=personal#credits`);
    await see(region(page, 'Credit history'), 'Nothing here yet');
  });

  test("a product's token offers no plan of another product, and a bank debit is not asked for twice", async () => {
    const user = hub.newUser();
    await user.subscribe('team', { card: 'bank_debit' });
    const talk = hub.withKey((await hub.issueKey({ products: ['talk'] })).key);
    const page = await open((await ok(talk.post('/api/billing/tokens', user.subject))).url);
    await follow(page, 'Plans');
    await see(region(page, 'Doc Lifetime'), 'Open billing from Doc');
    await see(region(page, 'Early Adopter'), 'Once the open invoice is paid');

    await follow(page, 'Invoices');
    await see(page, 'The payment for Team is on its way');
    await see(region(page, 'Invoice history'), 'Processing');
    expect(await page.getByRole('link', { name: /^Pay/ }).count()).toBe(0);
  });

  test('failed payments lead to the invoice and the portal, and an ended token says what to do', async () => {
    const user = hub.newUser();
    await user.subscribe('early_adopter', { trial: true, card: '4000000000000341' });
    await hub.advance({ days: 7, hours: 2 });
    const reload = { ...user.subject, enabled: true, threshold: 5, amount: 10 };
    await ok(hub.backend.put('/api/billing/credits/auto-reload', reload));
    await user.report('talk', 'voice_minute', 1001, { allowDebt: true });
    await hub.settle();
    const { key, id } = await hub.issueKey({ products: ['*'] });
    const page = await open((await ok(hub.withKey(key).post('/api/billing/tokens', user.subject))).url, {
      refusals: [401],
    });
    await see(page.getByRole('alert'), 'A payment for Early Adopter failed');
    await see(page.getByRole('alert'), 'Auto-reload could not charge your card');
    await follow(page, 'Pay the invoice');
    const [{ url }] = (await ok(user.get('/invoices'))).data;
    expect(await page.getByRole('link', { name: /^Pay invoice/ }).getAttribute('href')).toBe(url);
    await expectAccessible(page);
    await press(page, 'Update card');
    await follow(page, '← Back');
    await see(region(page, 'Payment method'), 'ending in 0341');

    await ok(hub.admin.send('DELETE', `/api/admin/keys/${id}`));
    // A read that is still under way may meet the refusal first, and take the tabs away.
    const returnUrl = `${hub.url}/billing?org=personal#credits`;
    await page.goto(returnUrl);
    await see(page, 'Your session has expired');
    await see(page.locator(`a[href="${SIGN_IN_URL}?${new URLSearchParams({ returnUrl })}"]`), 'Sign in');
  });
});
