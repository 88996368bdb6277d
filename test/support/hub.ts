import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ApiClient, ok } from './api-client.js';
import { requireDocumentedEvents } from './api-contract.js';
import { Customer } from './customer.js';
import { createDatabase, dropDatabase, query } from './database.js';
import { CliProcess, newFolder, runCli } from './process.js';
import { StripeWatch } from './stripe-watch.js';

export const ADMIN_KEY = 'bh_test_admin_key_of_the_test_suite';
export const PAYS = '4242424242424242';
/** The billing clock moves only forward, so tests live far ahead. They start in the middle of a month. */
export const YEAR = 2071;
const START = `${YEAR}-01-10T12:00:00Z`;

/** A hub in a process of its own, on a database of its own, which tests reach over HTTP. */
export class TestHub {
  url;
  env;
  process;
  folder;
  productKey;
  backend;
  stripeWatch = StripeWatch.ifAsked();
  stripeProxyUrl;
  anonymous = new ApiClient(this);
  admin = this.withKey(ADMIN_KEY);

  /** `catalog` is the text of a catalog file, and `args` the command. */
  constructor(readonly options = {}) {}

  async start() {
    const { env, catalog, startAt = START } = this.options;
    this.folder = newFolder();
    this.env = {
      ADMIN_API_KEY: ADMIN_KEY,
      RATE_LIMITS: 'off',
      DATABASE_URL: env?.DATABASE_URL ?? (await createDatabase(process.env.TEST_TEMPLATE)),
      REDIS_URL: process.env.TEST_REDIS_URL,
      ...env,
    };
    if (catalog) writeFileSync(join(this.folder, 'catalog.yaml'), catalog);
    await this.launch();
    this.productKey = (await this.issueKey({ products: ['*'] })).key;
    this.backend = this.withKey(this.productKey);
    if (startAt && !this.env.STRIPE_SECRET_KEY) await this.moveTo(startAt);
    return this;
  }

  /** With STRIPE_SCHEMA set, calls to Stripe's API pass through a proxy that records them. */
  get processEnv() {
    return this.stripeProxyUrl ? { ...this.env, STRIPE_API_URL: this.stripeProxyUrl } : this.env;
  }

  async launch() {
    const upstream = () => this.env.STRIPE_API_URL ?? this.url ?? this.env.PUBLIC_URL;
    this.stripeProxyUrl ??= await this.stripeWatch?.proxyTo(upstream);
    this.process = new CliProcess(this.options.args ?? ['serve'], { env: this.processEnv, cwd: this.folder });
    [, this.url] = await this.process.printed(/listening on (\S+),/);
  }

  /** On the same port, so that links stay valid. */
  async restart(signal = 'SIGTERM', env = {}) {
    await this.process.stop(signal);
    this.env = { ...this.env, PORT: new URL(this.url).port, ...env };
    await this.launch();
  }

  /** Another process on the same database. Stop it with `replica.process.stop()`. */
  async replica(args = ['serve'], env = {}) {
    const replica = new TestHub({ args });
    Object.assign(replica, {
      folder: this.folder,
      stripeWatch: this.stripeWatch,
      env: { ...this.env, PORT: '0', ...env },
    });
    replica.backend = replica.withKey(this.productKey);
    await replica.launch();
    return replica;
  }

  /**
   * Fails if the books are wrong, if Stripe traffic broke STRIPE_SCHEMA, or if the hub has logged an error and the
   * option `allowErrors` expects none.
   */
  async stop() {
    let stripeFaults;
    try {
      expect((await ok(this.admin.get('/api/admin/verify'))).problems).toEqual([]);
      requireDocumentedEvents(await this.sql('SELECT id, type, sequence::integer, created_at, data FROM events'));
    } finally {
      await this.process.stop();
      stripeFaults = await this.stripeWatch?.finish(this.env.DATABASE_URL);
      await dropDatabase(this.env.DATABASE_URL);
    }
    if (stripeFaults?.length) throw new Error(`Against STRIPE_SCHEMA:\n${stripeFaults.join('\n')}`);
    if (!this.options.allowErrors) expect(this.process.logs.filter(({ level }) => level === 'error')).toEqual([]);
  }

  withKey(key) {
    return new ApiClient(this, { 'x-api-key': key });
  }

  issueKey(terms) {
    return ok(this.admin.post('/api/admin/keys', { name: 'Test', ...terms }));
  }

  /** A user whom the hub has not seen yet. */
  newUser(subject = {}) {
    return new Customer(this, { userEmail: `${randomUUID()}@example.com`, ...subject });
  }

  /** A new user with a given plan and granted credits. */
  async user({ plan, credits } = {}) {
    const user = this.newUser();
    if (plan) await user.give(plan);
    if (credits) await user.grant(credits);
    return user;
  }

  pay(checkoutUrl, card = PAYS) {
    return this.anonymous.post(new URL(checkoutUrl).pathname, { card });
  }

  /** Gives the billing clock's time. */
  async settle() {
    return new Date((await ok(this.admin.post('/sandbox/settle'))).now);
  }

  async moveTo(to) {
    return new Date((await ok(this.admin.post('/sandbox/clock', { to }))).now);
  }

  async advance({ days = 0, hours = 0, minutes = 0 }) {
    const advanceDays = days + hours / 24 + minutes / 1440;
    return new Date((await ok(this.admin.post('/sandbox/clock', { advanceDays }))).now);
  }

  /** The mail to an address once everything has run, oldest first. */
  async mailTo(address) {
    await this.settle();
    return (await ok(this.admin.get('/sandbox/mail', { to: address, limit: 1000 }))).data.reverse();
  }

  faults(faults) {
    return ok(this.admin.post('/sandbox/faults', faults));
  }

  sql(text, values?) {
    return query(this.env.DATABASE_URL, text, values);
  }

  cli(...args) {
    return runCli(args, { env: this.processEnv, cwd: this.folder });
  }
}

/** One hub for the tests of a file or a `describe`. Each test takes users of its own. */
export function useHub(options?) {
  const hub = new TestHub(options);
  beforeAll(() => hub.start());
  afterAll(() => hub.stop());
  return hub;
}

export function times(count, make) {
  return Promise.all(Array.from({ length: count }, (_, index) => make(index)));
}
