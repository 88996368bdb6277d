import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ok } from '../support/api-client.js';
import { useHub, YEAR } from '../support/hub.js';
import { mailCatalog } from './catalog.js';

const hub = useHub({ catalog: mailCatalog() });
const kindsTo = async ({ email }) => (await hub.mailTo(email)).map(({ kind }) => kind);

function applyCatalog(changes) {
  writeFileSync(join(hub.folder, 'catalog.yaml'), mailCatalog(changes));
  return hub.cli('catalog', 'apply');
}

test('a deposit is confirmed, and a grant is not', async () => {
  const user = await hub.user({ credits: 2 });
  await user.deposit(25);
  const mails = await hub.mailTo(user.email.toUpperCase());
  expect(mails).toMatchObject([{ to: user.email, subject: 'We received your deposit of $25.00', status: 'kept' }]);
  expect(mails[0].text).toContain('Your balance is now $27.00.');
  expect(mails[0].html).toContain(`href="${hub.url}/billing#credits"`);
});

test('a customer is warned once at each step towards being cut off', async () => {
  const user = await hub.user({ credits: 2 });
  for (const minutes of [79, 1, 10, 10, 30, 1, 19]) await user.report('app', 'minutes', minutes);
  expect(await kindsTo(user)).toEqual(['allowanceNearlyUsed', 'allowanceUsedUp', 'creditsLow', 'creditsDepleted']);
  const [nearly, usedUp, low] = await hub.mailTo(user.email);
  expect(nearly.text).toContain('80 of the 100 that the Free plan includes (80%)');
  expect(nearly.text).toContain(`starts again on February 1, ${YEAR}`);
  expect(nearly.text).toContain(`${hub.url}/billing?product=app#plans`);
  expect(usedUp.text).toContain('paid from your credits at $0.04 each');
  expect(usedUp.text).toContain(`${hub.url}/billing?product=app#credits`);
  expect(low.text).toContain('$0.80 of credits left');
});

test('a report that crosses several lines sends the mail of the highest', async () => {
  const [far, near] = [await hub.user({ credits: 2 }), hub.newUser()];
  await far.report('app', 'minutes', 150);
  await near.report('app', 'minutes', 95);
  expect(await kindsTo(far)).toEqual(['allowanceUsedUp', 'creditsDepleted']);
  expect(await hub.mailTo(near.email)).toMatchObject([{ text: expect.stringContaining('(95%)') }]);
});

test('the mail says when usage stops, and when it goes on an invoice', async () => {
  const [free, team] = [hub.newUser(), await hub.user({ plan: 'team' })];
  await free.report('app', 'files', 10);
  await team.report('app', 'minutes', 1000);
  const [[stop], [invoice]] = [await hub.mailTo(free.email), await hub.mailTo(team.email)];
  expect(stop.text).toContain('Usage stops at the allowance');
  expect(stop.text).not.toContain('starts again');
  expect(invoice.text).toContain('by invoice at $2.00 per 100 up to 1,000 extra, then $0.0000005 per 100;');
});

test('a user without an email holds up nobody', async () => {
  const user = hub.newUser();
  await hub.newUser({ userEmail: undefined, userId: 'no-address' }).report('app', 'minutes', 80);
  await user.report('app', 'minutes', 80);
  expect(await kindsTo(user)).toEqual(['allowanceNearlyUsed']);
});

test('the mailbox lists newest first, in pages, and its page holds no mail', async () => {
  const user = hub.newUser();
  for (const minutes of [80, 20]) await user.report('app', 'minutes', minutes);
  await hub.settle();
  const first = await ok(hub.admin.get('/sandbox/mail', { to: user.email, limit: 1 }));
  const second = await ok(hub.admin.get('/sandbox/mail', { to: user.email, cursor: first.nextCursor }));
  expect([...first.data, ...second.data].map(({ kind }) => kind)).toEqual(['allowanceUsedUp', 'allowanceNearlyUsed']);
  const [, address] = await hub.process.printed(/Mailbox +(\S+)/);
  const page = await (await fetch(address)).text();
  expect(page).toContain('Admin key');
  expect(page).not.toContain(user.email);
});

test('a new catalog switches a kind off, and a subscriber is still told their own rate', async () => {
  const user = await hub.user({ plan: 'pro' });
  expect((await applyCatalog({ price: 0.09, mail: '{ allowanceNearlyUsed: false }' })).status).toBe(0);
  for (const minutes of [160, 40]) await user.report('app', 'minutes', minutes);
  expect(await hub.mailTo(user.email)).toMatchObject([
    { kind: 'allowanceUsedUp', text: expect.stringContaining('$0.04 each') },
  ]);
});

test('a colour that YAML takes for a comment is refused', async () => {
  writeFileSync(join(hub.folder, 'catalog.yaml'), 'brand:\n  name: Example\n  color: #0b7a5c\n');
  expect((await hub.cli('catalog', 'check')).stderr).toContain(
    'catalog.yaml:3: brand.color must be a colour in quotes',
  );
});

test('a misspelt kind is refused with its line', async () => {
  const { stderr } = await applyCatalog({ mail: '{ creditLow: false }' });
  expect(stderr).toContain(
    'catalog.yaml:4: mail.creditLow is not a known field; the nearest known one is "creditsLow"',
  );
});
