// Puts something in every table of a new hub, through its API. A new table needs a step here.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ok } from '../support/api-client.js';
import { YEAR } from '../support/hub.js';
import { newOrg } from '../support/org.js';
import { ROOT } from '../support/process.js';

const DISPUTED = '4000000000000259';
const minutes = (quantity) => ({ product: 'talk', usageType: 'voice_minute', quantity });

/** Gives the facts that a later hub must agree with. */
export async function tellStory(hub, receiver) {
  const named = (name) => hub.newUser({ userEmail: `${name}@example.com`, userId: `user_${name}` });
  const [pat, sam, kim, lee] = ['pat', 'sam', 'kim', 'lee'].map(named);
  const repeats = [];
  async function once(path, user, fields, sameFields) {
    const body = { ...user.subject, ...fields, idempotencyKey: `once-${repeats.length}` };
    const answer = await ok(hub.admin.post(path, body));
    repeats.push({ path, body, answer: Object.fromEntries(sameFields.map((field) => [field, answer[field]])) });
    return answer;
  }

  // By the story's end these reports are old enough to be pruned.
  const early = named('early');
  writeFileSync(join(hub.folder, 'customers.csv'), `Email,Balance\n${early.email},3\n`);
  expect(await hub.cli('import', 'customers.csv')).toMatchObject({ status: 0 });
  for (const quantity of [31, 4]) await early.report('talk', 'voice_minute', quantity);
  await hub.moveTo(`${YEAR}-01-10T12:00:00Z`);

  const endpoint = await ok(hub.admin.post('/api/admin/webhook-endpoints', { url: receiver.url, events: ['org.*'] }));
  const [talk, revoked] = [await hub.issueKey({ products: ['talk'] }), await hub.issueKey({ products: ['talk'] })];
  await ok(hub.admin.delete(`/api/admin/keys/${revoked.id}`));

  await ok(hub.admin.post('/api/admin/roles', { key: 'support', permissions: ['billing:read'] }));
  const org = await newOrg(hub, { name: 'Åcme "Labs"\\ 🔑', owner: sam });
  await org.owner.subscribe('team', { seats: 3 });
  await org.add('support', pat);
  await org.owner.report('talk', 'voice_minute', 5100);
  await hub.moveTo(`${YEAR}-02-10T14:00:00Z`);
  const { token } = await org.owner.invite('robin@example.com');
  await org.owner.report('talk', 'voice_minute', 5050);

  await pat.subscribe('early_adopter');
  await pat.deposit(25);
  await ok(hub.admin.post('/api/admin/refunds', { transactionId: (await pat.ledger())[0].id, amount: 5 }));
  await once('/api/admin/credits', pat, { amount: 2.5, reason: 'One line\r\n\\.\n\tand another\u2028' }, ['id']);
  await once('/api/billing/usage', pat, { ...minutes(1001), metadata: { call: 'a' } }, ['newUsage', 'chargedCredits']);
  await pat.report('talk', 'storage_mb', 512);
  await once('/api/billing/holds', pat, { ...minutes(10), ttlSeconds: 86_400 }, ['id']);
  await ok(hub.backend.put('/api/billing/credits/spend-cap', { ...pat.subject, amount: 40 }));
  const change = `/api/billing/subscriptions/${(await org.owner.subscription()).id}/change`;
  await once(change, org.owner, { seats: 4 }, ['id', 'seats']);

  await kim.deposit(10);
  await ok(
    hub.backend.put('/api/billing/credits/auto-reload', { ...kim.subject, enabled: true, threshold: 10, amount: 25 }),
  );
  await ok(hub.admin.put('/api/admin/overrides', { ...kim.subject, product: 'talk', limits: { voice_minutes: 50 } }));
  await once('/api/billing/usage/batch', kim, { events: [minutes(75)], async: true }, ['batchId']);
  await lee.deposit(10, DISPUTED);
  await lee.give('doc_lifetime');
  await hub.settle();

  const reads = [];
  for (const [user, balance, plan] of [
    [pat, 22.48, 'early_adopter'],
    [org.owner, 0, 'team'],
    [kim, 34, 'free'],
    [lee, 0, 'free'],
    [early, 2.8, 'free'],
  ]) {
    expect([await user.balance(), (await user.limits('talk')).plan]).toEqual([balance, plan]);
    for (const route of ['credits', 'credits/transactions', 'subscriptions', 'invoices', 'limits']) {
      const [path, query] = [
        `/api/billing/${route}`,
        { ...user.subject, ...(route === 'limits' && { product: 'talk' }) },
      ];
      reads.push({ path, query, answer: await ok(hub.backend.get(path, query)) });
    }
  }
  const january = { ...early.subject, from: `${YEAR}-01-01`, to: `${YEAR}-02-01`, groupBy: 'month' };
  reads.push({
    path: '/api/billing/usage',
    query: january,
    answer: await ok(hub.backend.get('/api/billing/usage', january)),
  });

  const invitation = { userEmail: 'robin@example.com', token };
  const keys = { product: hub.productKey, talk: talk.key, revoked: revoked.key };
  return { keys, endpointSecret: endpoint.secret, invitation, unfinishedDeposit: await leaveWork(hub), repeats, reads };
}

/** Fills the tables that hold work only until a worker has done it. */
async function leaveWork(hub) {
  const catalog = readFileSync(join(ROOT, 'catalog.yaml'), 'utf8');
  writeFileSync(join(hub.folder, 'catalog.yaml'), catalog.replace(/month: (\d+)/, 'month: 1$1'));
  hub.options.args = ['serve', '--no-worker'];
  await hub.restart();
  const payer = hub.newUser({ userEmail: 'old@example.com' });
  await ok(hub.pay(await payer.startDeposit(50)));
  await ok(hub.admin.patch(`/api/admin/customers/${await payer.accountId()}`, { email: 'new@example.com' }));
  return { userEmail: 'new@example.com', amount: 50 };
}
