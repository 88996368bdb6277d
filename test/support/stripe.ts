// Acts on a hub as Stripe and as the people in Stripe's dashboard do.
import { createHmac, randomUUID } from 'node:crypto';
import qs from 'qs';
import { ApiClient, ok } from './api-client.js';
import { ADMIN_KEY } from './hub.js';

export const WEBHOOK_SECRET = 'whsec_of_the_test_suite';
/** Options for a hub that accepts the events of `deliver`. */
export const TAKES_EVENTS = { env: { STRIPE_WEBHOOK_SECRET: WEBHOOK_SECRET } };

/** Calls the sandbox's `/v1` with the admin key. `get`, `post` and `delete` give the whole response. */
export class Finance {
  constructor(hub, headers = {}) {
    const form = { 'content-type': 'application/x-www-form-urlencoded' };
    this.api = new ApiClient(hub, { authorization: `Bearer ${ADMIN_KEY}`, ...form, ...headers });
  }

  get(path, params = {}) {
    return this.api.send('GET', `/v1${path}${qs.stringify(params, { addQueryPrefix: true })}`);
  }

  post(path, params = {}, idempotencyKey?) {
    const api = idempotencyKey ? this.api.with({ 'idempotency-key': idempotencyKey }) : this.api;
    return api.post(`/v1${path}`, qs.stringify(params));
  }

  delete(path) {
    return this.api.delete(`/v1${path}`);
  }

  /** The newest hundred. */
  async list(path, params = {}) {
    return (await ok(this.get(path, { limit: 100, ...params }))).data;
  }

  customersOf(user) {
    return this.list('/customers', { email: user.email });
  }

  /** The objects under `path` of the user's newest customer. */
  async listFor(user, path, params = {}) {
    const [{ id: customer }] = await this.customersOf(user);
    return this.list(path, { customer, ...params });
  }

  session(checkoutUrl, params = {}) {
    return ok(this.get(`/checkout/sessions/${sessionIdOf(checkoutUrl)}`, params));
  }

  /** The events about a checkout's session, oldest first. */
  async eventsOf(checkoutUrl) {
    const id = sessionIdOf(checkoutUrl);
    return (await this.list('/events')).filter(({ data }) => data.object.id === id).reverse();
  }
}

export function sessionIdOf(checkoutUrl) {
  return checkoutUrl.split('/').at(-1);
}

export function newEvent(type, object, more = {}) {
  return { id: `evt_${randomUUID().replaceAll('-', '')}`, object: 'event', type, data: { object }, ...more };
}

/** The `Stripe-Signature` header for a body. */
export function signature(body, { secret = WEBHOOK_SECRET, ageSeconds = 0 } = {}) {
  const signedAt = Math.floor(Date.now() / 1000) - ageSeconds;
  return `t=${signedAt},v1=${createHmac('sha256', secret).update(`${signedAt}.${body}`).digest('hex')}`;
}

/** Posts an event, or any text, with a signature. */
export function deliver(hub, event, signing = {}) {
  const body = typeof event === 'string' ? event : JSON.stringify(event);
  return hub.anonymous.with({ 'stripe-signature': signature(body, signing) }).post('/webhooks/stripe', body);
}

/** Opens one of the hub's return addresses as a browser would, and gives where the hub sends it on to. */
export async function comeBack(hub, address) {
  const { status, headers } = await hub.anonymous.get(new URL(address).pathname);
  expect(status).toBe(303);
  return headers.get('location');
}
