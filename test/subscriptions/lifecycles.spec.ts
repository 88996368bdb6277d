// Random lives of a subscription, with events duplicated, shuffled and dropped. The hub must end where Stripe is.
import fc from 'fast-check';
import { ok } from '../support/api-client.js';
import { RETURN_URL } from '../support/customer.js';
import { PAYS, useHub } from '../support/hub.js';
import { Finance } from '../support/stripe.js';
import { atStripe, DAY_MS, DECLINES } from './stories.js';

const hub = useHub();
const finance = new Finance(hub);

const plan = fc.constantFrom('early_adopter', 'team');
const interval = fc.constantFrom('month', 'month', 'year');
const step = fc.oneof(
  { weight: 2, arbitrary: fc.record({ buy: fc.record({ plan, interval, trial: fc.boolean() }) }) },
  { weight: 3, arbitrary: fc.record({ action: fc.constant('change'), body: fc.record({ plan, interval }) }) },
  {
    weight: 1,
    arbitrary: fc.record({ action: fc.constant('cancel'), body: fc.record({ immediately: fc.boolean() }) }),
  },
  { weight: 3, arbitrary: fc.record({ action: fc.constantFrom('restore', 'pause', 'resume') }) },
  { weight: 2, arbitrary: fc.record({ dashboard: fc.constantFrom('cancel', 'cancel_at', 'seats', 'pay') }) },
  { weight: 2, arbitrary: fc.record({ card: fc.constantFrom(PAYS, DECLINES) }) },
  { weight: 2, arbitrary: fc.record({ webhooks: fc.constantFrom('normal', 'duplicate', 'shuffle', 'drop') }) },
  { weight: 4, arbitrary: fc.record({ days: fc.constantFrom(1, 8, 32) }) },
);

async function play(user, { buy, action, body, dashboard, card, webhooks, days }) {
  if (webhooks) return hub.faults({ webhooks });
  if (days) return hub.advance({ days });
  if (card) return user.useCard(card);
  if (buy) {
    const { status, body: opened } = await user.post('/checkout', { ...buy, returnUrl: RETURN_URL });
    return status === 409 || ok(hub.pay(opened.checkoutUrl));
  }
  if (action) return expect([200, 402, 409]).toContain((await user.tryTo(action, body)).status);
  // Stripe may refuse any of these, which is a life like any other.
  const [{ id, items, latest_invoice: invoice }] = await atStripe(user).subscriptions();
  const [item] = items.data;
  if (dashboard === 'cancel') return finance.delete(`/subscriptions/${id}`);
  if (dashboard === 'pay') return finance.post(`/invoices/${invoice}/pay`);
  const params =
    dashboard === 'seats' ? { items: [{ id: item.id, quantity: 2 }] } : { cancel_at: item.current_period_end };
  return finance.post(`/subscriptions/${id}`, params);
}

const iso = (seconds) => seconds && new Date(seconds * 1000).toISOString().replace('.000', '');

async function expectInStep(user) {
  const nowMs = (await hub.settle()).getTime();
  const surplus = (await hub.sql('SELECT stripe_id FROM subscriptions WHERE is_surplus')).map((row) => row.stripe_id);
  const all = await atStripe(user).subscriptions();
  expect(all.filter(({ id, status }) => surplus.includes(id) && status !== 'canceled')).toEqual([]);
  const theirs = all.filter(({ id }) => !surplus.includes(id));
  const planOf = ({ items }) => items.data[0].price.metadata.plan;
  expect(await user.subscriptions()).toMatchObject(
    theirs.map((one) => ({
      status: one.status,
      plan: planOf(one),
      interval: one.items.data[0].price.recurring.interval,
      seats: one.items.data[0].quantity,
      cancelAt: iso(one.ended_at ?? one.cancel_at),
    })),
  );

  const live = theirs.filter(({ status }) => status !== 'canceled');
  expect(live.length).toBeLessThanOrEqual(1);
  const [{ status, id } = {}] = live;
  const failedAt =
    status === 'past_due' && (await atStripe(user).invoices({ subscription: id, status: 'open' })).at(-1).created;
  const hasPlan = status === 'active' || status === 'trialing' || (failedAt && nowMs < failedAt * 1000 + 7 * DAY_MS);
  expect((await user.entitlement('talk')).plan).toBe(hasPlan ? planOf(live[0]) : 'free');
}

test('the hub always ends in the state that Stripe has', async () => {
  const life = fc.array(step, { minLength: 10, maxLength: 10 });
  const { LIFECYCLE_SEED = 20310131, LIFECYCLE_RUNS = 6 } = process.env;
  await fc.assert(
    fc.asyncProperty(plan, life, async (first, steps) => {
      const user = hub.newUser();
      await hub.faults({ webhooks: 'normal' });
      await user.subscribe(first, { trial: true });
      for (const one of steps) await play(user, one);
      // Nobody asks for a sync. Within a day the hub must have found everything by itself.
      await hub.advance({ days: 1.1 });
      await expectInStep(user);
      for (const { id } of await finance.list('/subscriptions')) await finance.delete(`/subscriptions/${id}`);
    }),
    { seed: Number(LIFECYCLE_SEED), numRuns: Number(LIFECYCLE_RUNS), endOnFailure: true },
  );
}, 600_000);
