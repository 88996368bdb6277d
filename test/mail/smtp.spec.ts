import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { TestHub } from '../support/hub.js';
import { BRAND, mailCatalog } from './catalog.js';

const PASSWORD = 'p@ss/word #1';
let hub, server, received, refusals;

const refusal = (responseCode, message) => Object.assign(new Error(message), { responseCode });

beforeAll(async () => {
  server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    onAuth: ({ username, password }, _session, done) =>
      done(password === PASSWORD ? refusals.login : refusal(535, 'Wrong password'), { user: username }),
    onRcptTo: (_address, _session, done) => done(refusals.recipient),
    async onData(stream, { envelope }, done) {
      received.push({ ...(await simpleParser(stream)), recipients: envelope.rcptTo.map(({ address }) => address) });
      done(refusals.data);
    },
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const SMTP_URL = `smtp://hub:${encodeURIComponent(PASSWORD)}@127.0.0.1:${server.server.address().port}`;
  const env = { SMTP_URL, MAIL_FROM: 'billing@example.com' };
  hub = await new TestHub({ catalog: mailCatalog(), env, allowErrors: true }).start();
});
beforeEach(() => {
  received = [];
  refusals = {};
});
afterAll(() => hub.stop().finally(() => server.close()));

async function warnedUser() {
  const user = hub.newUser();
  await user.report('app', 'minutes', 80);
  await hub.settle();
  return user;
}

test('a mail reaches the server as text and HTML, from the brand', async () => {
  const user = await warnedUser();
  const [kept] = await hub.mailTo(user.email);
  expect(kept.status).toBe('sent');
  expect(received).toMatchObject([
    {
      recipients: [user.email],
      from: { value: [{ name: BRAND, address: 'billing@example.com' }] },
      replyTo: { text: 'help@example.com' },
      subject: 'Your Minutes allowance in App is nearly used',
      text: kept.text,
      html: expect.stringContaining('Tools &amp; &lt;i&gt;Co&lt;/i&gt;'),
    },
  ]);
});

test("an organisation's mail goes to those who manage its billing, and its name stays text", async () => {
  const orgId = randomUUID();
  const members = { owner: hub.newUser(), billing: hub.newUser(), member: hub.newUser() };
  await hub.sql('INSERT INTO accounts (id, created_at) VALUES ($1, now())', [orgId]);
  await hub.sql("INSERT INTO organisations (id, name, slug, created_at) VALUES ($1, $2, 'acme', now())", [
    orgId,
    '<b>Äcme</b>\r\nBcc: other@example.com',
  ]);
  for (const [role, user] of Object.entries(members)) {
    await user.entitlement('app');
    const sql = 'INSERT INTO memberships (org_id, user_id, role, created_at) VALUES ($1, $2, $3, now())';
    await hub.sql(sql, [orgId, await user.accountId(), role]);
  }
  await members.member.report('app', 'minutes', 80, { orgId });
  await hub.settle();

  expect(received.flatMap(({ recipients }) => recipients).sort()).toEqual(
    [members.owner.email, members.billing.email].sort(),
  );
  const [{ subject, text, html, headers }] = received;
  expect(subject).toContain('(<b>Äcme</b> Bcc: other@example.com)');
  expect(headers.has('bcc')).toBe(false);
  expect(text).toContain('the billing of <b>Äcme</b> Bcc: other@example.com.');
  expect(text).toContain(`/billing?product=app&org=${orgId}#plans`);
  expect(html).toContain('&lt;b&gt;Äcme&lt;/b&gt;');
  expect(html).not.toContain('<b>');
});

test('a failed mail is sent again under the same Message-ID, also after a restart', async () => {
  refusals.data = refusal(451, 'Try later');
  const user = await warnedUser();
  expect(await hub.mailTo(user.email)).toMatchObject([{ status: 'pending', error: expect.stringContaining('451') }]);
  await hub.restart('SIGKILL');
  refusals = {};
  await hub.advance({ hours: 1 });
  const [{ id, status }] = await hub.mailTo(user.email);
  expect(status).toBe('sent');
  expect(received.map(({ messageId }) => messageId)).toEqual(Array(2).fill(`<${id}@example.com>`));
});

test('the ninth failure, after about two days, is the last', async () => {
  refusals.data = refusal(451, 'Try later');
  const user = await warnedUser();
  await hub.advance({ hours: 47 });
  expect(received).toHaveLength(8);
  await hub.advance({ days: 3 });
  expect(received).toHaveLength(9);
  expect(await hub.mailTo(user.email)).toMatchObject([{ status: 'failed' }]);
});

test.each([
  ['an unknown recipient is not tried again', 'recipient', refusal(550, '5.1.1 No such user'), 'failed'],
  ['a refusal to relay is tried again', 'recipient', refusal(554, '5.7.1 Relay access denied'), 'sent'],
  ['a refused login is tried again', 'login', refusal(535, `${PASSWORD} has expired`), 'sent'],
])('%s, and no password is logged', async (_story, step, reply, status) => {
  refusals[step] = reply;
  const user = await warnedUser();
  refusals = {};
  await hub.advance({ hours: 1 });
  const [mail] = await hub.mailTo(user.email);
  expect([mail.status, received.length]).toEqual([status, status === 'sent' ? 1 : 0]);
  await hub.process.printed(new RegExp(`${mail.id}.*${reply.responseCode}.*\n`));
  expect(hub.process.stdout + hub.process.stderr).not.toMatch(/p@ss|p%40ss/);
});
