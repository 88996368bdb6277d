import { Redis } from 'ioredis';
import { ok } from '../support/api-client.js';
import { Customer } from '../support/customer.js';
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
    // Jobs cannot be queued while Redis is away, which is logged as an error.
    hub = await new TestHub({ env, allowErrors: true }).start();
  });
  afterAll(() => hub.stop().finally(() => redis.stop()));

  async function checkStatuses(users) {
    const statuses = [];
    for (const user of users) statuses.push((await user.post('/entitlement', { product: 'talk' })).status);
    return statuses;
  }

  test('jobs go through Redis, and not through PostgreSQL', async () => {
    const user = hub.newUser();
    await user.deposit(25);
    expect(await user.balance()).toBe(25);
    const client = new Redis(redis.url);
    const jobsAdded = await client.get('bull:billing-hub:id').finally(() => client.disconnect());
    expect(Number(jobsAdded)).toBeGreaterThan(0);
    expect(await hub.sql("SELECT FROM pg_namespace WHERE nspname = 'billing_hub_jobs'")).toEqual([]);
  });

  test('replicas share a rate limit', async () => {
    const replica = await hub.replica();
    const here = hub.newUser();
    const there = new Customer(replica, here.subject);
    const statuses = await checkStatuses([here, there, here, there]).finally(() => replica.process.stop());
    expect(statuses).toEqual([200, 200, 200, 429]);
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
