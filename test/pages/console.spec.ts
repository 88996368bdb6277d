import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ok } from '../support/api-client.js';
import { useHub, YEAR } from '../support/hub.js';
import { IdentityProvider } from '../support/identity-provider.js';
import { newOrg } from '../support/org.js';
import { Receiver } from '../support/receiver.js';
import { deliver, Finance, newEvent, TAKES_EVENTS } from '../support/stripe.js';
import { describePages, expectAccessible } from '../support/watched-page.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const catalog = readFileSync('catalog.yaml', 'utf8');

const provider = await IdentityProvider.start();
const hub = useHub({ catalog, env: { ...provider.env, ...TAKES_EVENTS.env, BOOTSTRAP_ADMIN_UID: 'root' } });

describePages('the console', (open) => {
  const press = (within, name) => within.getByRole('button', { name, exact: true }).click();
  const follow = (page, name) => page.getByRole('link', { name, exact: true }).click();
  const fill = (page, label, text) => page.getByLabel(label, { exact: true }).fill(text);
  const see = (within, text) => within.getByText(text).first().waitFor();
  const region = (page, name) => page.getByRole('region', { name, exact: true });
  const row = (page, hasText) => page.getByRole('row').filter({ hasText });
  const confirm = async (page, name) => {
    await press(page.getByRole('dialog'), name);
    await page.getByRole('dialog').waitFor({ state: 'detached' });
  };
  const signInAs = async (page, id) => {
    const value = await provider.sealed({ id, email: `${id}@example.com`, emailVerified: true });
    await page.context().addCookies([{ name: 'wos-session', value, url: hub.url }]);
  };
  const openAsAdmin = async (path, options?) => {
    const page = await open(undefined, options);
    await signInAs(page, 'root');
    await page.goto(`${hub.url}/console${path}`);
    return page;
  };

  test('an operator signs in with a key by keyboard, reads the figures, manages keys, and is shut out by a revocation', async () => {
    const user = hub.newUser();
    await user.subscribe('early_adopter');
    await user.deposit(25);
    await user.report('talk', 'voice_minute', 1050);
    const { key } = await hub.issueKey({ name: 'Support', admin: true });
    const page = await open(undefined, { refusals: [401, 403] });
    const addresses = [];
    page.on('request', (request) => addresses.push(request.url()));
    await signInAs(page, 'ordinary');
    await page.goto(`${hub.url}/console`);
    await see(page, 'but not as an admin');
    await page.keyboard.insertText(hub.productKey);
    await page.keyboard.press('Enter');
    await see(page, 'The console needs an admin key');
    await expectAccessible(page);
    await fill(page, 'Admin key', key);
    await page.keyboard.press('Enter');

    await see(region(page, 'MRR'), '$19.00');
    await see(region(page, 'Subscribers by plan'), 'Early Adopter');
    await see(region(page, 'Credits this month'), /Sold\+\$25\.00.*Spent-\$1\.00.*Owed to customers\$24\.00/);
    await page.getByRole('figure', { name: 'Reports by product and day' }).waitFor();
    await expectAccessible(page);

    await page.getByRole('link', { name: 'API keys' }).press('Enter');
    await see(page, 'You are signed in with it');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await fill(page, 'Name', MARKUP);
    await page.getByLabel('Talk').press('Space');
    await page.keyboard.press('Enter');
    const issued = hub.withKey(await page.getByLabel('The key', { exact: true }).inputValue());
    const ask = async (product) => (await issued.get('/api/billing/limits', { ...user.subject, product })).status;
    expect([await ask('talk'), await ask('doc')]).toEqual([200, 403]);
    await confirm(page, 'Done');
    expect(await page.locator(':focus').innerText()).toBe('Create a key');

    await press(page, 'Rotate Support');
    await page.getByLabel('The old key ends').selectOption('Now');
    await press(page, 'Rotate');
    const rotated = await page.getByLabel('The new key', { exact: true }).inputValue();
    await page.reload();
    await see(row(page, MARKUP), 'Active');
    expect(await page.evaluate(() => JSON.stringify(localStorage) + document.cookie)).not.toContain('bh_');
    await press(page, 'Revoke Support');
    await confirm(page, 'Revoke');
    await see(page, 'Sign in to the console');
    expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
    expect(addresses.filter((address) => address.includes(key) || address.includes(rotated))).toEqual([]);
  });

  test("an admin user finds a customer, sees a charge's cause, and grants and refunds once although answers are lost", async () => {
    const user = hub.newUser();
    await user.subscribe('early_adopter');
    await user.deposit(25);
    await user.report('talk', 'voice_minute', 1003, { metadata: { call: MARKUP } });
    const page = await openAsAdmin('/customers', { refusals: [502] });
    await fill(page, 'Search customers', user.email.slice(0, 8));
    await row(page, 'root@example.com').waitFor({ state: 'detached' });
    await follow(page, user.email);
    await page.getByText('against a limit of 1,000. 3 charged at $0.02 each, on Early Adopter, version 1.').click();
    await see(page, MARKUP);
    await expectAccessible(page);

    const confirmTwice = async (path, name) => {
      const loseAnswer = (route) => route.fetch().then(() => route.fulfill({ status: 502 }));
      await page.route(`**/api/admin/${path}`, loseAnswer, { times: 1 });
      await press(page, name);
      await see(page.getByRole('dialog'), '502');
      await confirm(page, name);
    };
    await press(page, 'Grant credits');
    await fill(page, 'Amount', '5.50');
    await fill(page, 'Reason', 'Sorry for the outage');
    await confirmTwice('credits', 'Grant $5.50');
    await page.getByRole('tab', { name: 'Deposits' }).click();
    await press(page, 'Refund');
    await fill(page, 'Amount', '10');
    await confirmTwice('refunds', 'Refund $10.00');
    await see(region(page, 'Credits'), '$20.44');
    expect((await user.ledger()).map(({ amount }) => amount)).toEqual([25, -0.06, 5.5, -10]);

    await press(page, 'Cancel Early Adopter');
    await confirm(page, 'Cancel the plan');
    await see(region(page, 'Plans'), `Ends Feb 10, ${YEAR}`);
    await press(page, 'Sync with Stripe');
    await see(page, 'in step with Stripe');
    await follow(page, 'See the audit log');
    for (const action of ['Cancel a plan', 'Refund a deposit', 'Grant or correct credits'])
      await see(row(page, action), 'root@example.com');
  });

  test('on a phone in the dark, an organisation gets a plan and a deal, and moves to a new version', async () => {
    const { account, id } = await newOrg(hub, { name: MARKUP });
    const tiers = [{ upTo: 10, price: 0.5 }, { price: 0.25 }];
    const terms = { product: 'talk', values: { retention_days: 400 }, rates: { api_calls: { graduated: tiers } } };
    const [before] = (await ok(hub.admin.put('/api/admin/overrides', { orgId: id, ...terms }))).data;
    const page = await openAsAdmin(`/customers/${id}`, { colorScheme: 'dark', viewport: { width: 390, height: 800 } });
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    await press(page, 'Give a plan');
    await page.getByRole('dialog').getByLabel('Plan').selectOption('Team');
    await confirm(page, 'Give Team');
    writeFileSync(join(hub.folder, 'catalog.yaml'), catalog.replace('month: 29', 'month: 35'));
    const priceRise = hub.cli('catalog', 'apply');

    await press(page, 'Edit');
    const minutes = page.getByRole('group', { name: 'Voice minutes' });
    await fill(minutes, 'Limit', '7000');
    await fill(minutes, 'Price, USD', '0.015');
    await expectAccessible(page);
    await confirm(page, 'Save the deal');
    await see(region(page, 'Usage this period'), '0 of 7,000');
    expect((await ok(hub.admin.get('/api/admin/overrides', { orgId: id }))).data).toMatchObject([
      { values: before.values, rates: { ...before.rates, voice_minutes: { tiers: [{ price: 0.015 }] } } },
    ]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

    expect(await priceRise).toMatchObject({ status: 0 });
    await page.reload();
    await press(page, 'Menu');
    await follow(page, 'Plans');
    await press(page, 'Move to version 2');
    await confirm(page, 'Move 1 subscriber');
    expect(await account.subscription()).toMatchObject({ plan: 'team', planVersion: 2 });
    await follow(row(page, '$35 a month'), '1');
    await see(page.getByRole('table', { name: 'Customers' }), MARKUP);
  });

  test('a failed delivery and a failed Stripe event are retried, and the books, an export, the clock and mail are at hand', async () => {
    const receiver = await Receiver.start();
    try {
      receiver.answer(500);
      const page = await open();
      await page.clock.install();
      await signInAs(page, 'root');
      await page.goto(`${hub.url}/console/webhooks`);
      const skipToNextPoll = () => hub.settle().then(() => page.clock.fastForward(2000));
      await press(page, 'Add an endpoint');
      await fill(page, 'URL', receiver.url);
      await page.getByRole('combobox', { name: 'Events' }).fill('webhook.t');
      await page.getByRole('option', { name: 'webhook.test' }).click();
      await page.keyboard.press('Tab');
      await press(page, 'Add');
      const secret = await page.getByLabel('The signing secret', { exact: true }).inputValue();
      await confirm(page, 'Done');
      await follow(page, receiver.url);
      await press(page, 'Send a test event');
      await see(page, 'A test event is on its way');
      // Past the hub's own quick retries, so that only the button can bring the next attempt.
      await hub.advance({ minutes: 2 });
      await skipToNextPoll();
      await page.getByText('3 attempts').click();
      await see(page, 'status 500');
      await expectAccessible(page);
      receiver.answer(200);
      await press(page, 'Retry webhook.test');
      await see(page, 'The delivery is being tried again');
      await skipToNextPoll();
      await see(page, 'HTTP 200');
      expect(receiver.events(secret).at(-1).type).toBe('webhook.test');
      await press(page, 'Delete');
      await confirm(page, 'Delete');
      await see(page, 'No endpoints yet');

      const user = hub.newUser();
      await user.subscribe('early_adopter', { trial: true });
      const [atStripe] = await new Finance(hub).listFor(user, '/subscriptions');
      await hub.faults({ api: { status: 403, count: 100_000 } });
      await ok(deliver(hub, newEvent('customer.subscription.updated', atStripe)));
      await hub.settle();
      await hub.faults({ api: { count: 0 } });
      await follow(page, 'Stripe events');
      await press(page, 'Retry customer.subscription.updated');
      await see(page, 'The event is being tried again');
      await skipToNextPoll();
      await see(page, 'No event has failed');

      await follow(page, 'Verify');
      await press(page, 'Run the checks');
      await see(page, 'The books add up');
      await follow(page, 'Exports');
      const [file] = await Promise.all([page.waitForEvent('download'), press(page, 'Subscriptions as CSV')]);
      expect(file.suggestedFilename()).toBe(`subscriptions-${YEAR}-01.csv`);
      expect(readFileSync(await file.path(), 'utf8')).toContain('plans.trialing,early_adopter,1');

      await follow(page, 'Clock');
      await press(page, '+ 1 week');
      await confirm(page, 'Move the clock');
      await see(page.getByRole('complementary', { name: 'Mode' }), `Jan 17, ${YEAR}`);
      await follow(page, 'Mailbox');
      await row(page, user.email)
        .getByText(/trial.* ends/i)
        .first()
        .click();
      await page
        .getByRole('link', { name: `${hub.url}/billing` })
        .first()
        .waitFor();
    } finally {
      receiver.close();
    }
  });
});
