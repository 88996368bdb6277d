import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { ok } from '../support/api-client.js';
import { eventually } from '../support/eventually.js';
import { useHub } from '../support/hub.js';
import { newOrg } from '../support/org.js';
import { Finance } from '../support/stripe.js';
import { useEndpoints } from '../webhooks/subscribe.js';

const hub = useHub();
const finance = new Finance(hub);
const addEndpoint = useEndpoints(hub);

function fileOf(rows) {
  const path = join(hub.folder, `${randomUUID()}.csv`);
  writeFileSync(path, ['Email,User ID,Stripe customer,Plan,Balance', ...rows].join('\n'));
  return path;
}

const importRows = (rows, ...flags) => hub.cli('import', fileOf(rows), ...flags);

const pathOf = async (user) => `/api/admin/customers/${await user.accountId()}`;

/** The sandbox's tables stand for what Stripe keeps. */
async function tablesWith(text) {
  const tables = await hub.sql(
    `SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename !~ '^sandbox'`,
  );
  const searches = tables.map(
    ({ tablename }) => `SELECT '${tablename}' AS name FROM ${tablename} t WHERE strpos(lower(t::text), $1) > 0`,
  );
  return (await hub.sql(searches.join(' UNION '), [text])).map(({ name }) => name);
}

describe('an import', () => {
  const [pat, sam, kim, lee] = [hub.newUser(), hub.newUser(), hub.newUser(), hub.newUser()];
  let rows;
  let customerId;

  test('brings in users, plans and balances once, even twice at a time, and mails nobody', async () => {
    await sam.grant(2);
    // A subscriber of Stripe's whom the hub does not know.
    const stranger = hub.newUser();
    await stranger.subscribe('early_adopter');
    const [{ id: strangerId }] = await finance.customersOf(stranger);
    const [{ items }] = await finance.list('/subscriptions', { customer: strangerId });
    customerId = (await ok(finance.post('/customers', { email: kim.email }))).id;
    await ok(
      finance.post('/subscriptions', {
        customer: customerId,
        items: [{ price: items.data[0].price.id }],
        trial_period_days: 20,
      }),
    );
    await hub.settle();
    rows = [
      `${pat.email},pat,,Early Adopter,"$1,200.50"`,
      `${sam.email},sam,,free,(5)`,
      `${kim.email},,${customerId},early_adopter,0`,
      `${lee.email},,cus_deleted,,`,
    ];

    const runs = await Promise.all([importRows(rows), importRows(rows)]);
    expect(runs).toMatchObject([{ status: 0 }, { status: 0 }]);
    expect(runs[0].stderr).toContain('Imported 4 of 4 rows');
    expect(runs.map(({ stdout }) => /nothing to change: (\d)/.exec(stdout)[1]).sort()).toEqual(['0', '4']);
    expect(await pat.ledger()).toMatchObject([{ amount: 1200.5 }]);
    expect((await pat.credits()).grants).toMatchObject([{ kind: 'import', remaining: 1200.5 }]);
    expect((await pat.entitlement('talk')).remaining.voice_minutes).toBe(1000);
    expect((await pat.events()).map(({ type }) => type)).toEqual([
      ...['customer.created', 'credits.added', 'subscription.created', 'entitlements.updated'],
    ]);
    expect(await hub.newUser({ userEmail: undefined, userId: 'sam' }).balance()).toBe(-3);
    expect(await sam.subscriptions()).toEqual([]);

    await hub.advance({ minutes: 1 });
    expect((await kim.subscriptions()).map(({ status }) => status)).toEqual(['trialing', 'canceled']);
    for (const user of [pat, sam, kim]) expect(await hub.mailTo(user.email)).toEqual([]);
    expect(await hub.sql(`SELECT status FROM audit_entries WHERE action = 'import'`)).toEqual([
      { status: 200 },
      { status: 200 },
    ]);
    expect(await hub.sql('SELECT id FROM customer_syncs WHERE failures > 0')).toEqual([]);
  });

  test('gives way to a request that makes one of its users at the same moment', async () => {
    const [early, racer] = [hub.newUser(), hub.newUser()];
    const path = fileOf([`${early.email},,cus_early,team,1`, `${racer.email},,,,2`]);
    const request = new pg.Client(hub.env.DATABASE_URL);
    await request.connect();
    await request.query('BEGIN');
    await request.query(
      `WITH account AS (INSERT INTO accounts (id, created_at) VALUES (gen_random_uuid(), now()) RETURNING id)
       INSERT INTO users (id, email, created_at) SELECT id, $1, now() FROM account`,
      [racer.email],
    );
    const run = hub.cli('import', path);
    const waits = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
    await eventually(async () => expect(await hub.sql(waits)).toHaveLength(1));
    await request.query('COMMIT').finally(() => request.end());
    expect(await run).toMatchObject({ status: 0 });
    expect([await early.ledger(), await racer.ledger()]).toMatchObject([[{ amount: 1 }], [{ amount: 2 }]]);

    // Its Stripe customer does not exist, which must not stand in the way.
    await ok(hub.admin.post(`${await pathOf(early)}/erase`));
    await hub.settle();
    expect(await tablesWith(early.email)).toEqual([]);
  });

  test('leaves later changes at Stripe to be mailed as usual', async () => {
    await kim.do('cancel');
    expect(await hub.mailTo(kim.email)).toHaveLength(1);
  });

  test('reports each fault by its row, and writes the sound rows only when asked', async () => {
    const [sound, twin, other] = [hub.newUser(), hub.newUser(), hub.newUser()];
    const faulty = [
      `${pat.email},,,,7`,
      '',
      `${twin.email},,,,1`,
      `${twin.email.toUpperCase()},,,,2`,
      `${lee.email},sam,,,`,
      `${other.email},,${customerId},taem,`,
      `${sound.email},,,,4`,
    ];
    const [refused, dry] = await Promise.all([importRows(faulty), importRows(faulty, '--dry-run', '--skip-faults')]);
    expect([refused.status, dry.status]).toEqual([1, 1]);
    expect(refused.stdout.match(/^Row \d.*/gm)).toEqual(
      [
        'Row 2: the balance is 7, but 1200.5 was imported before',
        'Row 4: row 5 has the same email',
        'Row 5: row 4 has the same email',
        'Row 6: the email and the user id belong to two users',
        `Row 7: the Stripe customer ${customerId} belongs to`,
        'Row 7: the plan "taem" is not on offer; did you mean "team"?',
      ].map((start) => expect.stringContaining(start)),
    );
    expect(await tablesWith(sound.email)).toEqual([]);

    expect((await importRows(faulty, '--skip-faults')).status).toBe(1);
    expect([await sound.balance(), await pat.balance(), await twin.balance()]).toEqual([4, 1200.5, 0]);
  });

  test('knows the users of an old file after their emails have changed', async () => {
    const [ann, bob, cyd] = [hub.newUser(), hub.newUser(), hub.newUser()];
    const old = [`${ann.email},,,team,12`, `${bob.email},bob,,,3`];
    await importRows([...old, `${cyd.email},,,,`]);
    const moved = [hub.newUser(), hub.newUser(), hub.newUser()];
    for (const [index, user] of [ann, bob, cyd].entries()) {
      await ok(hub.admin.patch(await pathOf(user), { email: moved[index].email }));
    }
    // Somebody else takes the first address.
    await ann.grant(1);

    const { stdout } = await importRows([...old, `${cyd.email},,,,5`], '--skip-faults');
    expect(stdout.match(/^Row \d.*/gm)).toEqual([expect.stringContaining('Row 4: the email was imported for')]);
    expect(await Promise.all([ann, ...moved].map((user) => user.balance()))).toEqual([1, 12, 3, 0]);
    expect(await ann.subscriptions()).toEqual([]);

    // The address was theirs too, so it is in their export, and erasing its later holder does not make them a stranger.
    const { importedEmails } = await ok(hub.admin.get(`${await pathOf(moved[0])}/export`));
    await ok(hub.admin.post(`${await pathOf(ann)}/erase`));
    await importRows(old);
    expect([await ann.balance(), await moved[0].balance()]).toEqual([0, 12]);
    expect(importedEmails).toEqual([{ email: ann.email }]);
    await ok(hub.admin.post(`${await pathOf(moved[1])}/erase`));
    expect(await tablesWith(bob.email)).toEqual([]);
  });
});

test("an export has the customer's records, and of an organisation only their own usage", async () => {
  const org = await newOrg(hub, { members: ['member'] });
  const [member] = org.members;
  await member.personal.grant(1.000001);
  await member.report('talk', 'voice_minute', 2, { metadata: { call: 'mine' } });
  await org.owner.report('talk', 'voice_minute', 3);
  expect(await ok(hub.admin.get(`/api/admin/customers/${member.id}/export`))).toMatchObject({
    customer: { email: member.email, balance: 1.000001 },
    memberships: [{ orgId: org.id, role: 'member' }],
    transactions: [{ kind: 'grant', amount: 1.000001 }],
    usage: [{ accountId: org.id, quantity: 2, metadata: { call: 'mine' } }],
  });
  expect((await hub.admin.get(`/api/admin/customers/${randomUUID()}/export`)).status).toBe(404);
});

test('an erasure leaves the money records and no trace of the person', async () => {
  const endpoint = await addEndpoint();
  endpoint.receiver.respond = (response, count) => response.end(endpoint.receiver.requests[count - 1].body);
  const [first, second] = [`${randomUUID()}+a`, randomUUID()];
  const userId = `user_${randomUUID()}`;
  await hub.newUser({ userEmail: `${first}@example.com`, userId }).grant(3);
  const user = hub.newUser({ userEmail: `${second}@example.com`, userId });
  const lookalike = hub.newUser({ userEmail: `jo${user.email}` });
  await ok(
    hub.pay(await user.startDeposit(10, { returnUrl: `http://localhost:3000/?u=${encodeURIComponent(user.email)}` })),
  );
  await user.subscribe('early_adopter');
  await user.report('talk', 'voice_minute', 5, { metadata: { who: user.email }, idempotencyKey: `${user.email}:1` });
  await ok(user.post('/holds', { product: 'talk', usageType: 'api_call', quantity: 1, settlementKey: user.email }));
  const org = await newOrg(hub, { owner: user, plan: 'early_adopter', name: 'Shared' });
  await org.owner.report('talk', 'voice_minute', 1, { metadata: { who: user.email } });
  await org.owner.invite(hub.newUser().email);
  await (await newOrg(hub)).owner.invite(user.email);
  await ok(
    user.post('/usage/batch', { async: true, events: [{ product: 'talk', usageType: 'api_call', quantity: 1 }] }),
  );
  await hub.settle();
  // As a batch that met a fault is left.
  await hub.sql('UPDATE usage_batches SET request = $1', [JSON.stringify(user.subject)]);
  const path = await pathOf(user);
  await ok(hub.admin.patch(path, { admin: true }));
  const [{ id: customerId }] = await finance.customersOf(user);

  const refusal = await hub.admin.post(`${path}/erase`);
  expect(refusal.status).toBe(409);
  expect(refusal.body.message).toMatch(/live Stripe subscription.*last owner.*last admin/);

  const heir = await org.add('owner');
  await ok(hub.admin.patch(`/api/admin/customers/${heir.id}`, { admin: true }));
  const [subscription] = await finance.list('/subscriptions', { customer: customerId });
  await ok(finance.delete(`/subscriptions/${subscription.id}`));
  await hub.settle();
  const before = await ok(hub.admin.get(`${path}/export`));
  await lookalike.grant(1);
  const { customers } = await ok(hub.admin.get('/api/admin/stats'));

  const [erased, again] = await Promise.all([1, 2].map(() => ok(hub.admin.post(`${path}/erase`))));
  expect(again).toEqual(erased);
  expect((await ok(hub.admin.get('/api/admin/stats'))).customers).toBe(customers - 1);
  const deletions = (await endpoint.events()).filter(({ type }) => type === 'customer.deleted');
  expect(deletions).toMatchObject([{ data: { user: { id: erased.id, email: null, userId: null } } }]);
  for (const trace of [first.slice(0, 36), userId]) expect(await tablesWith(trace)).toEqual([]);
  expect((await lookalike.events())[0].data.user.email).toBe(lookalike.email);
  await ok(hub.admin.post(`${await pathOf(lookalike)}/erase`));
  await hub.settle();
  expect(await tablesWith(second)).toEqual([]);
  expect((await ok(finance.get(`/customers/${customerId}`))).email).toBeNull();

  const after = await ok(hub.admin.get(`${path}/export`));
  expect(after).toMatchObject({ customer: { email: null, balance: 13 }, memberships: [], mails: [] });
  expect([after.transactions, after.invoices]).toEqual([before.transactions, before.invoices]);
  expect(after.invoices).not.toEqual([]);
  expect(await user.balance()).toBe(0);
  expect(await user.accountId()).not.toBe(erased.id);
});
