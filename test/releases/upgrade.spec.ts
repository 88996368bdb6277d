// Each folder here that is named for a version holds a database which that release wrote, and what it said of it.
import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { restoreBackup } from '../../src/platform/database/backups/restore-backup.js';
import { ok } from '../support/api-client.js';
import { createDatabase } from '../support/database.js';
import { ADMIN_KEY, TestHub } from '../support/hub.js';
import { newFolder, ROOT } from '../support/process.js';
import { Receiver } from '../support/receiver.js';

const FOLDER = join(ROOT, 'test/releases');

describe.each(readdirSync(FOLDER).filter((name) => /^\d/.test(name)))('a database of %s', (release) => {
  const facts = JSON.parse(readFileSync(join(FOLDER, release, 'facts.json'), 'utf8'));
  const hub = new TestHub();
  let receiver;

  beforeAll(async () => {
    receiver = await Receiver.start();
    hub.folder = newFolder();
    hub.env = { ADMIN_API_KEY: ADMIN_KEY, RATE_LIMITS: 'off', DATABASE_URL: await createDatabase() };
    hub.backend = hub.withKey(facts.keys.product);
    await restoreBackup(hub.env.DATABASE_URL, createReadStream(join(FOLDER, release, 'backup.sql')), 'sandbox');
    // The sandbox's clock has run on since the recording, and the recorded receiver's port may be anybody's now.
    const aheadMs = Date.parse(facts.now) - Date.now();
    await hub.sql("UPDATE hub_values SET value = $1 WHERE name = 'sandbox_clock_ahead_ms'", [String(aheadMs)]);
    await hub.sql('UPDATE webhook_endpoints SET url = $1', [receiver.url]);
    await hub.launch();
    await hub.settle();
  });
  afterAll(() => hub.stop().finally(() => receiver.close()));

  async function expectRecordedAnswers() {
    for (const { path, query, answer } of facts.reads) {
      expect({ path, query, answer: await ok(hub.backend.get(path, query)) }).toMatchObject({ path, query, answer });
    }
  }

  test('is migrated, and passes verify, also against its payments', async () => {
    const known = readdirSync(join(ROOT, 'prisma/migrations')).filter((name) => /^\d/.test(name));
    expect(await hub.sql('SELECT FROM _prisma_migrations')).toHaveLength(known.length);
    expect(await ok(hub.admin.get('/api/admin/verify', { stripe: true }))).toMatchObject({ ok: true, problems: [] });
  });

  test('has the same balances, ledgers, plans, invoices and usage', expectRecordedAnswers);

  test('answers a repeat of each idempotent request as at first, and changes nothing', async () => {
    for (const { path, body, answer } of facts.repeats)
      expect(await ok(hub.admin.post(path, body))).toMatchObject(answer);
    await hub.settle();
    await expectRecordedAnswers();
  });

  test('keeps what each key may do', async () => {
    const ask = async (key, product) =>
      (await hub.withKey(key).post('/api/billing/entitlement', { userEmail: 'pat@example.com', product })).status;
    const { talk, revoked } = facts.keys;
    expect([await ask(talk, 'talk'), await ask(talk, 'doc'), await ask(revoked, 'talk')]).toEqual([200, 403, 401]);
  });

  test('accepts an old invitation, and signs the event with the old secret', async () => {
    await ok(hub.backend.post('/api/orgs/invitations/accept', facts.invitation));
    await hub.settle();
    expect(receiver.events(facts.endpointSecret).map(({ type }) => type)).toContain('org.member_added');
  });

  test('finishes the work that was waiting, and goes on through a renewal', async () => {
    const { userEmail, amount } = facts.unfinishedDeposit;
    expect(await hub.newUser({ userEmail }).balance()).toBe(amount);
    await hub.advance({ days: 32 });
    expect(await hub.newUser({ userEmail: 'pat@example.com' }).limits('talk')).toMatchObject({
      plan: 'early_adopter',
      limits: { voice_minutes: { used: 0 } },
    });
    expect(await hub.sql('SELECT FROM erasures')).toEqual([]);
  });
});
