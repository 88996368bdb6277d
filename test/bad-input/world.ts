// Real things for requests to name, so that they get further than a 404.
import { randomUUID } from 'node:crypto';
import { ok } from '../support/api-client.js';
import { PAYS, YEAR } from '../support/hub.js';
import { newOrg } from '../support/org.js';

const newest = async (client, path) => (await ok(client.get(path))).data[0].id;

/** By the word before the parameter in a path. Each gives the id, and the user in whose name to call. */
const MAKERS = {
  customers: async ({ hub }) => ({ id: await (await hub.user({ credits: 1 })).accountId() }),
  keys: async ({ hub }) => ({ id: (await hub.issueKey({ products: ['talk'] })).id }),
  events: async ({ hub }) => ({ id: await newest(hub.admin, '/api/admin/events') }),
  'stripe-events': async ({ hub }) => ({ id: await newest(hub.admin, '/api/admin/stripe-events') }),
  async roles({ hub, unique }) {
    return { id: (await ok(hub.admin.post('/api/admin/roles', { key: unique('role'), permissions: [] }))).key };
  },
  async orgs({ hub }) {
    const org = await newOrg(hub, { plan: 'team', seats: 1000, members: ['owner'] });
    return { id: org.id, user: org.owner.personal, org };
  },
  members: async (world) => ({ id: (await (await world.thing('orgs')).org.add()).id }),
  async invitations(world) {
    return { id: (await (await world.thing('orgs')).org.owner.invite(world.hub.newUser().email)).id };
  },
  async subscriptions({ hub }) {
    const user = hub.newUser();
    return { id: (await user.subscribe('early_adopter')).id, user };
  },
  async 'given-plans'({ hub }) {
    return { id: (await hub.newUser().give('team')).id };
  },
  async 'empty-orgs'({ hub }) {
    const org = await newOrg(hub);
    return { id: org.id, user: org.owner.personal };
  },
  async holds({ user }) {
    return { id: (await ok(user.post('/holds', { product: 'talk', usageType: 'api_call', quantity: 1 }))).id };
  },
  async batch({ user }) {
    const events = [{ product: 'talk', usageType: 'api_call', quantity: 1 }];
    return { id: (await ok(user.post('/usage/batch', { events, async: true }))).batchId };
  },
  async 'webhook-endpoints'({ hub, origin }) {
    return { id: (await ok(hub.admin.post('/api/admin/webhook-endpoints', { url: origin, events: ['org.*'] }))).id };
  },
  async deliveries(world) {
    const path = `/api/admin/webhook-endpoints/${(await world.thing('webhook-endpoints')).id}`;
    await ok(world.hub.admin.post(`${path}/test`, {}));
    await world.hub.settle();
    return { id: await newest(world.hub.admin, `${path}/deliveries`) };
  },
};

/** Routes that refuse the usual thing of their kind. */
export const OTHER_KINDS = {
  'DELETE /api/admin/subscriptions/{id}': { id: 'given-plans' },
  'DELETE /api/admin/orgs/{id}': { id: 'empty-orgs' },
  'DELETE /api/orgs/{id}': { id: 'empty-orgs' },
};

/** Routes that refuse a user who has a plan, or has called them a few times. */
export const FOR_NEW_USERS = /^POST \/api\/(billing\/checkout|admin\/subscriptions|admin\/orgs|orgs)$/;

export class World {
  things = new Map();
  ids = [];
  count = 0;
  unique = (word) => `${word}-${++this.count}`;

  /** `origin` is the test's own server, and the only one that a request may name. */
  constructor(
    readonly hub,
    readonly origin,
  ) {}

  async start() {
    this.user = this.hub.newUser({ userId: randomUUID() });
    await this.user.subscribe('early_adopter');
    await this.user.deposit(100);
    this.depositId = (await this.user.ledger())[0].id;
    this.accountId = await this.user.accountId();
    this.ids.push(this.accountId, this.depositId);
    return this;
  }

  /** A kind that has no maker gets the id of an account. */
  async thing(kind) {
    if (!MAKERS[kind]) return { id: this.accountId };
    if (!this.things.has(kind)) {
      this.things.set(kind, await MAKERS[kind](this));
      this.ids.push(this.things.get(kind).id);
    }
    return this.things.get(kind);
  }

  forget(kind) {
    const parts = { orgs: ['members', 'invitations'], 'webhook-endpoints': ['deliveries'] };
    for (const one of [kind, ...(parts[kind] ?? [])]) this.things.delete(one);
  }

  /** Good values, by the field's name. They take the place of those in the examples. */
  facts(user = this.user) {
    const { origin, accountId, depositId, unique } = this;
    return {
      userEmail: user.email,
      userId: user.subject.userId,
      orgId: 'personal',
      accountId,
      actorId: accountId,
      url: origin,
      returnUrl: origin,
      cancelUrl: origin,
      transactionId: depositId,
      email: `${unique('sam')}@example.com`,
      idempotencyKey: unique('once'),
      slug: unique('acme'),
      key: unique('a-key-that-is-long-enough'),
      advanceDays: 0.001,
    };
  }
}

const [past, future] = [`${YEAR}-01-05T00:00:00Z`, `${YEAR}-01-25T00:00:00Z`];
const tiers = [{ upTo: 10, price: 0.1 }, { price: 0.05 }];

/** Good values for the fields that an example leaves out, where the schema does not tell. */
export const GOOD = {
  product: 'talk',
  products: ['talk'],
  usageType: 'voice_minute',
  plan: 'team',
  minPlan: 'team',
  role: 'member',
  from: past,
  since: past,
  timestamp: past,
  to: future,
  endsAt: future,
  expiresAt: future,
  month: `${YEAR}-01`,
  cursor: '1000000',
  type: 'credits.low',
  events: ['org.*'],
  permissions: ['billing:read'],
  card: PAYS,
  memberEmail: 'pat@example.com',
  metadata: { call: 'a' },
  features: ['beta'],
  values: { retention_days: 1 },
  rates: { voice_minutes: { price: 0.01, per: 10 }, api_calls: { graduated: tiers } },
  monthlyCap: 100,
  byMember: true,
  clashing: true,
  admin: true,
  stripe: false,
};
