import { Redis } from 'ioredis';
import { ok } from '../support/api-client.js';
import { Customer } from '../support/customer.js';
import { createDatabase, query } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { TestHub } from '../support/hub.js';
import { describeWithProgram } from '../support/prerequisites.js';
import { REDIS_PASSWORD, TestRedis } from '../support/redis.js';

describeWithProgram('redis-server', 'with REDIS_URL', () => {
  const redis = new TestRedis();
  let hub;

  beforeAll(async () => {
    await redis.start();
    const env = { REDIS_URL: redis.url, RATE_LIMITS: 'entitlement=3,other=100000', LOG_LEVEL: 'debug' };
    hub = await new TestHub({ env }).start();
  });
  afterAll(() => hub.stop().finally(() => redis.stop()));

  async function checkStatuses(users) {
    const statuses = [];
    for (const user of users) statuses.push((await user.post('/entitlement', { product: 'talk' })).status);
    return statuses;
  }

  /** Those that have carried a job. */
  function queues() {
    const client = new Redis(redis.url);
    return client.keys('billing-hub:*:jobs:id').finally(() => client.disconnect());
  }

  test('jobs go through Redis, and not through PostgreSQL', async () => {
    const user = hub.newUser();
    await user.deposit(25);
    expect(await user.balance()).toBe(25);
    expect(await queues()).toHaveLength(1);
    const sql = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'jobs'";
    expect(await hub.sql(sql)).toEqual([]);
  });

  test("keys name the server too, since a backup that is restored on another can get the database's oid", async () => {
    const [{ id }] = await hub.sql('SELECT system_identifier::text AS id FROM pg_control_system()');
    await hub.newUser().deposit(10);
    expect(await queues()).toEqual([expect.stringContaining(`-${id}-`)]);
  });

  test('replicas share a rate limit', async () => {
    const replica = await hub.replica();
    const here = hub.newUser();
    const there = new Customer(replica, here.subject);
    const statuses = await checkStatuses([here, there, here, there]).finally(() => replica.process.stop());
    expect(statuses).toEqual([200, 200, 200, 429]);
  });

  test('a hub on a copy of the database shares neither jobs nor rate limits', async () => {
    const DATABASE_URL = await createDatabase(process.env.TEST_TEMPLATE);
    const [{ value }] = await hub.sql("SELECT value FROM hub_values WHERE name = 'redis_name'");
    await query(DATABASE_URL, "INSERT INTO hub_values VALUES ('redis_name', $1)", [value]);
    const copy = await new TestHub({ env: { ...hub.env, DATABASE_URL } }).start();
    const here = await hub.user({ credits: 1 });
    const id = await here.accountId();
    await copy.sql('INSERT INTO accounts (id, created_at) VALUES ($1, now())', [id]);
    await copy.sql('INSERT INTO users (id, email, created_at) VALUES ($1, $2, now())', [id, here.email]);
    const there = new Customer(copy, here.subject);
    try {
      expect(await checkStatuses([here, here, here, there])).toEqual([200, 200, 200, 200]);
      await there.deposit(10);
      expect(await queues()).toHaveLength(2);
    } finally {
      await copy.stop();
    }
  });

  test('a frozen Redis is given up, so that no request waits for it', async () => {
    const user = hub.newUser();
    redis.child.kill('SIGSTOP');
    try {
      expect(await checkStatuses([user, user, user, user])).toEqual([200, 200, 200, 429]);
      await eventually(() => expect(hub.process.stdout).toMatch(/Socket timeout.*Redis \(REDIS_URL\) is away/));
    } finally {
      redis.child.kill('SIGCONT');
    }
  });

  test('while Redis is away the hub serves and limits locally, and a payment is credited once it is back', async () => {
    const user = hub.newUser();
    await redis.stop();
    await ok(hub.anonymous.get('/health/ready'));
    expect((await user.report('talk', 'voice_minute', 1)).newUsage).toBe(1);
    expect(await checkStatuses([user, user, user, user])).toEqual([200, 200, 200, 429]);
    await ok(hub.pay(await user.startDeposit(10)));

    await redis.start();
    await eventually(async () => expect(await user.balance()).toBe(10));
    expect(hub.process.stdout).toContain('Redis (REDIS_URL) is away');
    expect(hub.process.stdout + hub.process.stderr).not.toContain(REDIS_PASSWORD);
  });
});
