// What can happen in a run. Each kind of step has its random input, and acts on the hub and the model alike.
import fc from 'fast-check';
import { ok } from '../support/api-client.js';
import { times } from '../support/hub.js';
import { PAYMENT_STEPS } from './payment-steps.js';
import { GAUGES, micros, PLANS, units } from './terms.js';
import { ACCOUNTS } from './world.js';

const oneOf = fc.constantFrom;
const oneIn = (count, arbitrary) =>
  fc.oneof({ weight: count - 1, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
const between = (min, max) => fc.integer({ min, max });
const iso = (time) => time && new Date(time).toISOString();

const account = fc.nat(ACCOUNTS - 1);
const idempotencyKey = oneIn(2, oneOf(...'abcdefgh'));

/** Near the limit of one of the plans, whole or with a fraction. */
function usage(product, usageType) {
  const limits = Object.values(PLANS).flatMap((plan) => plan.limits[product]?.[usageType] ?? []);
  const quantity = fc
    .tuple(oneOf(limits[0], ...limits), oneOf(0, 0.1, 0.5, 1, 1, 1.2), oneOf(0, 0, 1, 0.333333, 0.000125))
    .map(([limit, share, extra]) => Number((limit * share + extra).toFixed(6)));
  const form = GAUGES.includes(usageType) ? oneOf('raise', 'lower', 'set', 'set') : oneOf('raise');
  return fc.tuple(quantity, form).map(([amount, how]) => ({
    product,
    usageType,
    quantity: how === 'lower' ? 0 - amount : amount,
    set: how === 'set' || undefined,
  }));
}

const anyUsage = fc.oneof(
  ...[usage('talk', 'voice_minutes'), usage('talk', 'storage_mb'), usage('local', 'api_calls')],
  ...[usage('send', 'api_calls'), usage('send', 'email_sends')],
  ...[usage('doc', 'ai_tokens'), usage('doc', 'storage_mb'), usage('doc', 'documents')],
);

const aReport = fc.record({
  account,
  idempotencyKey,
  usage: anyUsage,
  allowDebt: oneIn(5, oneOf(true)),
  daysLate: oneIn(3, oneOf(0, 1, 5, 20, 34)),
});

function dated(world, { account, usage, daysLate, ...more }) {
  const report = { ...usage, ...more, timestamp: world.inDays(daysLate && -daysLate) };
  const { user, model } = world.accounts[account];
  const event = { ...user.subject, ...report, timestamp: iso(report.timestamp) };
  if (report.idempotencyKey) world.repeatable.push({ user, model, report, event });
  return { user, model, report, event };
}

/** Of copies that are sent at once, any may be the first. */
async function sendReport(world, { user, model, report, event }, copies) {
  const answers = await times(copies, () => user.post('/usage', event));
  answers.sort((a, b) => Number(Boolean(a.body.duplicate)) - Number(Boolean(b.body.duplicate)));
  for (const answer of answers) world.agree(answer, model.report(report, world.now));
}

export const STEPS = {
  ...PAYMENT_STEPS,

  report: {
    weight: 12,
    input: aReport,
    run: (world, input) => sendReport(world, dated(world, input), 1),
  },

  reportAtOnce: {
    weight: 1,
    input: aReport,
    run: (world, input) => sendReport(world, dated(world, { ...input, idempotencyKey: `at ${world.now}` }), 3),
  },

  retry: {
    weight: 3,
    input: fc.nat(5),
    async run(world, back) {
      const sent = world.repeatable.at(-1 - back);
      if (sent && !(sent.report.timestamp < world.inDays(-34))) await sendReport(world, sent, 1);
    },
  },

  batch: {
    weight: 2,
    input: fc.array(aReport, { minLength: 1, maxLength: 8 }),
    async run(world, inputs) {
      const reports = inputs.map((input) => dated(world, input));
      const events = reports.map(({ event }) => event);
      const { results } = await ok(world.hub.backend.post('/api/billing/usage/batch', { events }));
      expect(results).toHaveLength(events.length);
      reports.forEach(({ model, report }, n) => world.agree(results[n], model.report(report, world.now).body));
    },
  },

  check: {
    weight: 2,
    input: fc.record({ account, usage: anyUsage }),
    async run(world, { account, usage: { product, usageType, quantity } }) {
      const { user, model } = world.accounts[account];
      const expected = model.check({ product, usageType, quantity }, world.now);
      expect(await user.entitlement(product, { usageType, quantity })).toMatchObject(expected);
    },
  },

  grant: {
    weight: 5,
    input: fc.record({
      account,
      idempotencyKey,
      amount: oneOf(0.04, 0.333333, 1, 25, 25, 100, 500),
      priority: oneIn(2, oneOf(0, 50, 90)),
      days: oneIn(2, oneOf(1, 10, 10, 40)),
    }),
    async run(world, { account, amount, days, ...terms }) {
      const { user, model } = world.accounts[account];
      const expiresAt = world.inDays(days);
      const answer = await user.tryGrant(amount, { ...terms, expiresAt: iso(expiresAt) });
      world.agree(answer, model.grant({ amount, expiresAt, ...terms }));
    },
  },

  correct: {
    weight: 1,
    input: fc.record({ account, idempotencyKey, amount: oneOf(-0.000001, -1, -30) }),
    async run(world, { account, amount, idempotencyKey }) {
      const { user, model } = world.accounts[account];
      world.agree(await user.tryGrant(amount, { idempotencyKey }), model.grant({ amount, idempotencyKey }));
    },
  },

  hold: {
    weight: 4,
    input: fc.record({
      account,
      usage: fc.oneof(usage('talk', 'voice_minutes'), usage('send', 'api_calls'), usage('doc', 'ai_tokens')),
      // Five minutes off the moments at which the clock stops.
      ttlSeconds: oneOf(300, 900, 86_100),
    }),
    async run(world, { account, usage, ttlSeconds }) {
      const { user, model } = world.accounts[account];
      const answer = await user.post('/holds', { ...usage, ttlSeconds });
      world.agree(answer, model.hold({ ...usage, ttlSeconds }, world.now));
      if (answer.status === 200) model.holds.at(-1).id = answer.body.id;
    },
  },

  closeHold: {
    weight: 3,
    input: fc.record({ account, back: fc.nat(2), share: oneOf(null, 0.5, 1, 2) }),
    async run(world, { account, back, share }) {
      const { user, model } = world.accounts[account];
      const hold = model.holds.at(-1 - back);
      if (!hold) return;
      if (share === null) return world.agree(await user.post(`/holds/${hold.id}/release`), model.release(hold));
      const quantity = Math.floor(units(hold.quantity) * share);
      world.agree(await user.post(`/holds/${hold.id}/settle`, { quantity }), model.settle(hold, quantity, world.now));
    },
  },

  cap: {
    weight: 1,
    input: fc.record({ account, amount: oneOf(null, null, 0, 1, 20) }),
    async run(world, { account, amount }) {
      const { user, model } = world.accounts[account];
      await ok(world.hub.backend.put('/api/billing/credits/spend-cap', { ...user.subject, amount }));
      model.cap = amount === null ? null : micros(amount);
    },
  },

  give: {
    weight: 2,
    input: fc.record({ account, plan: oneOf('early_adopter', 'team', 'doc_lifetime'), days: oneIn(2, between(1, 45)) }),
    async run(world, { account, plan, days }) {
      const { user, model } = world.accounts[account];
      const endsAt = world.inDays(days);
      const answer = await user.tryGive(plan, { endsAt: iso(endsAt) });
      world.agree(answer, model.give(plan, world.now, endsAt));
      if (answer.status === 201) model.given.at(-1).id = answer.body.id;
    },
  },

  endPlan: {
    weight: 1,
    input: account,
    async run(world, account) {
      const [plan] = world.accounts[account].model.plansAt(world.now);
      if (!plan) return;
      await ok(world.hub.admin.delete(`/api/admin/subscriptions/${plan.id}`));
      plan.endsAt = world.now;
    },
  },

  move: { weight: 3, input: oneOf(0, 1, 3, 10, 20, 31, 45), run: (world, days) => world.move(days) },

  look: { weight: 1, input: account, run: (world, account) => world.compareState(world.accounts[account]) },
};

export const anyStep = fc.oneof(
  ...Object.entries(STEPS).map(([kind, { weight, input }]) => ({
    weight,
    arbitrary: fc.record({ kind: fc.constant(kind), input }),
  })),
);
