const PAYS = '4242424242424242';

/** One account, and what its owner or an operator can do with it through the API. */
export class Customer {
  /** How much it uses. At 1, it about fills the Starter plan. */
  appetite = 0;

  constructor(hub, userEmail) {
    this.hub = hub;
    this.subject = { userEmail };
  }

  call(method, path, fields = {}) {
    const all = { ...this.subject, ...fields };
    return method === 'GET'
      ? this.hub.call(method, `${path}?${new URLSearchParams(all)}`)
      : this.hub.call(method, path, all);
  }

  async signUp(appetite) {
    await this.call('GET', '/api/billing/entitlements');
    this.appetite = appetite;
  }

  /** From here on it acts for the organisation. */
  async found(name) {
    const { id } = await this.call('POST', '/api/orgs', { name });
    this.subject.orgId = id;
  }

  addMember(email, role) {
    return this.hub.call('POST', `/api/admin/orgs/${this.subject.orgId}/members`, { email, role });
  }

  subscribe(plan, terms = {}) {
    return this.pay('/api/billing/checkout', { plan, trial: false, ...terms });
  }

  deposit(amount) {
    return this.pay('/api/billing/credits/add', { amount });
  }

  async pay(path, fields) {
    const { checkoutUrl } = await this.call('POST', path, { ...fields, returnUrl: `${this.hub.url}/billing` });
    await this.hub.call('POST', checkoutUrl, { card: PAYS });
    await this.hub.call('POST', '/sandbox/settle');
  }

  /** Calls `change`, `cancel` or the like on its subscription. */
  async alter(action, fields) {
    const { data } = await this.call('GET', '/api/billing/subscriptions');
    await this.call('POST', `/api/billing/subscriptions/${data[0].id}/${action}`, fields);
  }

  async refundDeposit(amount) {
    const { data } = await this.call('GET', '/api/billing/credits/transactions', { limit: 1000 });
    const transactionId = data.find(({ kind }) => kind === 'deposit').id;
    await this.hub.call('POST', '/api/admin/refunds', { transactionId, amount });
  }
}
