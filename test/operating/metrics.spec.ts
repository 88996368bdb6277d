import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { parse } from 'yaml';
import { whileLocked } from '../support/account-lock.js';
import { ApiClient, ok } from '../support/api-client.js';
import { DatabaseProxy } from '../support/database-proxy.js';
import { eventually } from '../support/eventually.js';
import { ADMIN_KEY, useHub } from '../support/hub.js';
import { CliProcess, ROOT } from '../support/process.js';
import { useEndpoints } from '../webhooks/subscribe.js';

const brokenSmtp = createServer((socket) => socket.end('421 Closed\r\n')).unref();
await once(brokenSmtp.listen(0, '127.0.0.1'), 'listening');
const env = { SMTP_URL: `smtp://127.0.0.1:${brokenSmtp.address().port}` };
const hub = useHub({ args: ['serve', '--no-worker'], env, startAt: null });
const subscribe = useEndpoints(hub);

/** Gives each sample's value by its name and labels, as they are written. */
async function scrape(client) {
  const lines = (await ok(client.get('/metrics'))).split('\n').filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => /^(.*) (\S+)$/.exec(line)).map(([, name, value]) => [name, +value]));
}
const requests = (method, route, status) =>
  `billing_hub_request_duration_seconds_count{method="${method}",route="${route}",status="${status}"}`;

test('a scrape takes an admin key, also as a bearer token', async () => {
  const { status, headers } = await hub.anonymous.with({ authorization: `Bearer ${ADMIN_KEY}` }).get('/metrics');
  expect([status, headers.get('content-type')]).toEqual([200, 'text/plain; version=0.0.4; charset=utf-8']);
  expect((await hub.anonymous.get('/metrics')).status).toBe(401);
  expect((await hub.backend.get('/metrics')).status).toBe(403);
});

test('requests are counted by their pattern, with their batches and what was shed', async () => {
  const user = hub.newUser();
  await user.report('talk', 'api_call', 1);
  const event = { ...user.subject, product: 'talk', usageType: 'api_call', quantity: 1 };
  await ok(hub.backend.post('/api/billing/usage/batch', { events: Array(7).fill(event) }));
  for (const path of ['/api/admin/events/pat', '/pat/1', '/pat/2']) await hub.admin.get(path);
  await whileLocked(hub, [user], () => user.tryReport('talk', 'api_call', 1));

  const samples = await scrape(hub.admin);
  expect(samples).toMatchObject({
    [requests('POST', '/api/billing/usage', 200)]: 1,
    [requests('POST', '/api/billing/usage', 503)]: 1,
    [requests('GET', '/api/admin/events/:id', 404)]: 1,
    [requests('GET', 'unknown', 404)]: 2,
    'billing_hub_batch_size_sum{line="bulk_reports"}': 7,
    'billing_hub_batch_size_count{line="bulk_reports"}': 1,
    'billing_hub_shed_total{line="reports",reason="full"}': 0,
  });
  expect(Object.keys(samples).join()).not.toContain('/pat');
  const shed = Object.entries(samples).filter(([name]) => name.startsWith('billing_hub_shed_total'));
  expect(shed.reduce((sum, [, count]) => sum + count, 0)).toBe(1);
});

test('the docs name every metric of the hub, and no metric that does not exist', async () => {
  const page = readFileSync(join(ROOT, 'docs/monitoring.md'), 'utf8');
  const text = await ok(hub.admin.get('/metrics'));
  const namesIn = (source) => source.match(/\b(billing_hub|process|nodejs)_\w+/g);
  expect(namesIn(text)).toEqual(expect.arrayContaining(namesIn(page)));
  expect(namesIn(page)).toEqual(expect.arrayContaining(text.match(/(?<=TYPE )billing_hub_\w+/g)));
  for (const kind of text.match(/(?<=lag_seconds\{kind=")\w+/g)) expect(page).toContain(`\`${kind}\``);
  const { rules } = parse(/```yaml\n(groups:.*?)```/s.exec(page)[1]).groups[0];
  for (const { expr } of rules) expect(namesIn(expr)).not.toBeNull();
});

test('a worker clears the lag, shows what fails, and can be scraped while the database is away', async () => {
  const endpoint = await subscribe();
  endpoint.receiver.answer(500);
  await endpoint.test();
  await hub.newUser().report('talk', 'api_call', 1000);
  await hub.sql(`INSERT INTO stripe_events (id, type, status, failures, received_at)
    VALUES ('evt_given_up', 'invoice.paid', 'failed', 11, now())`);
  expect((await scrape(hub.admin))['billing_hub_queue_lag_seconds{kind="events"}']).toBeGreaterThan(0);

  const proxy = await new DatabaseProxy(hub.env.DATABASE_URL).start();
  const worker = new CliProcess(['worker'], { env: { ...hub.env, DATABASE_URL: proxy.url, PUBLIC_URL: hub.url } });
  try {
    const [, port] = await worker.printed(/"port":(\d+)/);
    const anonymous = new ApiClient({ url: `http://127.0.0.1:${port}` });
    const admin = anonymous.with({ 'x-api-key': ADMIN_KEY });
    const statuses = (client, ...paths) => Promise.all(paths.map(async (path) => (await client.get(path)).status));
    expect(await statuses(anonymous, '/health/live', '/health/ready', '/metrics', '/docs')).toEqual([
      200, 200, 401, 404,
    ]);
    await eventually(async () => {
      const samples = await scrape(admin);
      expect(samples).toMatchObject({
        billing_hub_database_up: 1,
        'billing_hub_queue_lag_seconds{kind="events"}': 0,
        'billing_hub_failed_stripe_events{state="abandoned"}': 1,
        'billing_hub_failed_deliveries{state="abandoned"}': 0,
      });
      expect(samples['billing_hub_failed_deliveries{state="retrying"}']).toBeGreaterThan(0);
      expect(samples['billing_hub_failed_mails{state="retrying"}']).toBeGreaterThan(0);
    });

    // Revoking a key also makes the worker forget all others, so the next scrape must ask the database.
    const { id, key } = await hub.issueKey({ admin: true });
    const former = anonymous.with({ 'x-api-key': key });
    await scrape(former);
    await ok(hub.admin.delete(`/api/admin/keys/${id}`));
    await eventually(async () => expect(await statuses(former, '/metrics')).toEqual([401]));
    proxy.cut();
    const samples = await scrape(admin);
    expect(samples).toMatchObject({ billing_hub_database_up: 0, process_resident_memory_bytes: expect.any(Number) });
    expect(Object.keys(samples).join()).not.toContain('queue_lag');
    expect(await statuses(former, '/metrics', '/health/ready', '/health/live')).toEqual([503, 503, 200]);
    proxy.restore();
  } finally {
    expect(await worker.stop()).toBe(0);
    await proxy.close();
  }
});
