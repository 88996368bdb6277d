// The steps in which money moves at Stripe.
import fc from 'fast-check';
import { ok } from '../support/api-client.js';
import { Finance } from '../support/stripe.js';
import { micros, units } from './terms.js';
import { ACCOUNTS } from './world.js';

const oneOf = fc.constantFrom;
const account = fc.nat(ACCOUNTS - 1);

async function deposit({ user, model }, amount) {
  await user.deposit(amount);
  model.payments.deposit(micros(amount));
}

export const PAYMENT_STEPS = {
  deposit: {
    weight: 1,
    input: fc.record({ account, amount: oneOf(10, 25, 100) }),
    run: (world, { account, amount }) => deposit(world.accounts[account], amount),
  },

  autoReload: {
    weight: 2,
    input: fc.record({
      account,
      enabled: oneOf(true, true, true, false),
      threshold: oneOf(5, 50, 1000),
      amount: oneOf(10, 25),
      monthlyCap: oneOf(25, 60),
    }),
    async run(world, { account, ...terms }) {
      const { user, model } = world.accounts[account];
      // The first deposit saves the card.
      if (model.payments.made.length === 0) await deposit({ user, model }, 10);
      await ok(world.hub.backend.put('/api/billing/credits/auto-reload', { ...user.subject, ...terms }));
      model.payments.save(terms);
    },
  },

  refund: {
    weight: 1,
    input: fc.record({ account, back: fc.nat(2), share: oneOf(0.25, 0.5, 1) }),
    async run(world, { account, back, share }) {
      const { user, model } = world.accounts[account];
      const index = Math.min(back, model.payments.made.length - 1);
      const payment = model.payments.made.at(-1 - index);
      const cents = payment && Math.floor(units(payment.refundable) * 100 * share);
      if (!cents) return;
      const finance = new Finance(world.hub);
      const { id } = (await finance.listFor(user, '/payment_intents'))[index];
      await ok(finance.post('/refunds', { payment_intent: id, amount: cents }));
      await world.hub.settle();
      model.payments.refund(payment, micros(cents / 100));
    },
  },
};
