import { ok } from './api-client.js';

export const RETURN_URL = 'http://localhost:3000/billing';

/** One subject, as a product's backend and an operator act on it. A `try…` call gives the whole response. */
export class Customer {
  constructor(
    readonly hub,
    readonly subject,
  ) {}

  get email() {
    return this.subject.userEmail;
  }

  get(path, query = {}) {
    return this.hub.backend.get(`/api/billing${path}`, { ...this.subject, ...query });
  }

  post(path, body = {}) {
    return this.hub.backend.post(`/api/billing${path}`, { ...this.subject, ...body });
  }

  tryReport(product, usageType, quantity, more = {}) {
    return this.post('/usage', { product, usageType, quantity, ...more });
  }

  report(product, usageType, quantity, more = {}) {
    return ok(this.tryReport(product, usageType, quantity, more));
  }

  entitlement(product, questions = {}) {
    return ok(this.post('/entitlement', { product, ...questions }));
  }

  limits(product) {
    return ok(this.get('/limits', { product }));
  }

  credits() {
    return ok(this.get('/credits'));
  }

  async balance() {
    return (await this.credits()).balance;
  }

  /** Oldest first. */
  async ledger() {
    return (await ok(this.get('/credits/transactions', { limit: 1000 }))).data.reverse();
  }

  tryGrant(amount, more = {}) {
    return this.hub.admin.post('/api/admin/credits', { ...this.subject, amount, reason: 'Test', ...more });
  }

  grant(amount, more = {}) {
    return ok(this.tryGrant(amount, more));
  }

  tryGive(plan, more = {}) {
    return this.hub.admin.post('/api/admin/subscriptions', { ...this.subject, plan, ...more });
  }

  give(plan, more = {}) {
    return ok(this.tryGive(plan, more));
  }

  /** Gives the address of the payment page. */
  async startDeposit(amount, more = {}) {
    return (await ok(this.post('/credits/add', { amount, returnUrl: RETURN_URL, ...more }))).checkoutUrl;
  }

  async deposit(amount, card?) {
    await ok(this.hub.pay(await this.startDeposit(amount), card));
    await this.hub.settle();
  }

  /** Gives the address of the payment page. */
  async startCheckout(plan, more = {}) {
    return (await ok(this.post('/checkout', { plan, returnUrl: RETURN_URL, ...more }))).checkoutUrl;
  }

  /** Buys a plan, without its trial unless `trial: true` is given, and gives the subscription. */
  async subscribe(plan, { card, ...more } = {}) {
    await ok(this.hub.pay(await this.startCheckout(plan, { trial: false, ...more }), card));
    await this.hub.settle();
    return this.subscription();
  }

  /** Newest first. */
  async subscriptions() {
    return (await ok(this.get('/subscriptions'))).data;
  }

  async subscription() {
    return (await this.subscriptions())[0];
  }

  /** Calls `change`, `cancel` or the like on the newest subscription. */
  async tryTo(action, body = {}) {
    return this.post(`/subscriptions/${(await this.subscription()).id}/${action}`, body);
  }

  do(action, body = {}) {
    return ok(this.tryTo(action, body));
  }

  useCard(card) {
    return ok(this.hub.admin.post('/sandbox/card', { ...this.subject, card }));
  }

  async accountId() {
    if (this.subject.orgId) return this.subject.orgId;
    const { userEmail, userId } = this.subject;
    const sql = 'SELECT id FROM users WHERE external_id = $1 OR ($1 IS NULL AND email = $2)';
    return (await this.hub.sql(sql, [userId, userEmail]))[0].id;
  }

  /** The account's events whose type starts with `prefix`, in order. */
  async events(prefix = '') {
    const sql = 'SELECT type, data FROM events WHERE account_id = $1 AND starts_with(type, $2) ORDER BY sequence';
    return this.hub.sql(sql, [await this.accountId(), prefix]);
  }
}
