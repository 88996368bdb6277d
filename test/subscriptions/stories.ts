import { ok } from '../support/api-client.js';
import { Finance } from '../support/stripe.js';

export const DECLINES = '4000000000000341';
export const DAY_MS = 86_400_000;

/** What Stripe has of a user. */
export function atStripe(user) {
  const finance = new Finance(user.hub);
  const subscriptions = () => finance.listFor(user, '/subscriptions', { status: 'all' });
  return {
    subscriptions,
    invoices: (params?) => finance.listFor(user, '/invoices', params),
    /** What each successful charge has brought in, oldest first. */
    async kept() {
      const charges = (await finance.listFor(user, '/charges')).filter(({ paid }) => paid);
      return charges.map(({ amount, amount_refunded: refunded }) => (amount - refunded) / 100).reverse();
    },
    async update(params) {
      return ok(finance.post(`/subscriptions/${(await subscriptions())[0].id}`, params));
    },
  };
}

export async function planOf(user, product = 'talk') {
  const { plan, status } = await user.entitlement(product);
  return `${plan} ${status}`;
}

export async function announced(user) {
  return (await user.events('subscription.')).map(({ type }) => type.split('.')[1]);
}

/** A user with a paid subscription, which is canceled after the test so that later moves of the clock stay cheap. */
export function useSubscribers(hub) {
  afterEach(async () => {
    await hub.faults({ webhooks: 'normal', api: { count: 0 } });
    const finance = new Finance(hub);
    for (const { id } of await finance.list('/subscriptions')) await finance.delete(`/subscriptions/${id}`);
  });
  return async (plan, terms?) => {
    const user = hub.newUser();
    await user.subscribe(plan, terms);
    return user;
  };
}
