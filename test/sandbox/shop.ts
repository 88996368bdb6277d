// A merchant who uses the sandbox's /v1 directly, with no account in the hub.
import { ok } from '../support/api-client.js';
import { Finance } from '../support/stripe.js';

export const DAY = 86_400;
const WITH_INVOICE = { expand: ['latest_invoice'] };

class Shop extends Finance {
  customers = [];

  constructor(readonly hub) {
    super(hub);
  }

  make(path, params = {}) {
    return ok(this.post(path, params));
  }

  read(path, params = {}) {
    return ok(this.get(path, params));
  }

  /** With a null interval, a one-time price. */
  async price(amount, interval = 'month', more = {}) {
    const params = { currency: 'usd', unit_amount: amount, product_data: { name: 'Pro' }, ...more };
    return (await this.make('/prices', { ...params, recurring: interval ? { interval } : undefined })).id;
  }

  async customer(card = 'pm_card_visa') {
    const params = card ? { payment_method: card, invoice_settings: { default_payment_method: card } } : {};
    const { id } = await this.make('/customers', params);
    this.customers.push(id);
    return id;
  }

  /** By default, $25 a month. */
  async subscribe({ card, ...params } = {}) {
    const items = params.items ?? [{ price: await this.price(2500) }];
    return this.make('/subscriptions', { customer: await this.customer(card), items, ...WITH_INVOICE, ...params });
  }

  useCard({ customer }, card) {
    return this.make(`/customers/${customer}`, { invoice_settings: { default_payment_method: card } });
  }

  change({ id }, params, act = '') {
    return this.make(`/subscriptions/${id}${act}`, { ...WITH_INVOICE, ...params });
  }

  reload({ id }) {
    return this.read(`/subscriptions/${id}`, WITH_INVOICE);
  }

  /** Oldest first. */
  async totals({ id }) {
    return (await this.list('/invoices', { subscription: id })).map(({ total }) => total).reverse();
  }

  async eventsAbout({ id }, type) {
    return (await this.list('/events', { type })).filter(({ data }) => data.object.id === id);
  }

  moveTo(seconds) {
    return this.hub.moveTo(new Date(seconds * 1000).toISOString());
  }
}

/** Ends each test's subscriptions, so that they do not renew while later tests move the clock. */
export function useShop(hub) {
  const shop = new Shop(hub);
  afterEach(async () => {
    for (const id of shop.customers.splice(0)) await ok(shop.delete(`/customers/${id}`));
  });
  return shop;
}

export const itemOf = (subscription) => subscription.items.data[0];
export const endOf = (subscription) => itemOf(subscription).current_period_end;
export const halfway = (subscription) => (itemOf(subscription).current_period_start + endOf(subscription)) / 2;
export const amountsOf = (invoice) => invoice.lines.data.map(({ amount }) => amount);
export const swapTo = (subscription, price, quantity?) => ({
  items: [{ id: itemOf(subscription).id, price, quantity }],
});
export const refusal = (status, error = {}) => ({ status, body: { error } });
