// For a wider search: MODEL_SEED=7 MODEL_RUNS=40 npm test -- test/model
import fc from 'fast-check';
import { useHub } from '../support/hub.js';
import { anyStep, STEPS } from './steps.js';
import { World } from './world.js';

const seed = Number(process.env.MODEL_SEED ?? 2071);
const numRuns = Number(process.env.MODEL_RUNS ?? 6);
const STEPS_IN_A_RUN = 80;

const hub = useHub();

async function play(steps, seen) {
  const world = await new World(hub, seen).start();
  for (const [index, { kind, input }] of steps.entries()) {
    world.now++;
    await STEPS[kind].run(world, input).catch((error) => {
      const story = steps.slice(0, index + 1).map((step) => `${step.kind} ${JSON.stringify(step.input)}`);
      throw new Error(`${story.join('\n')}\nAt ${new Date(world.now).toISOString()}: ${error.message}`);
    });
    await world.reload();
  }
  for (const account of world.accounts) await world.compareState(account);
}

test(
  'the hub agrees with a simple model in every answer, and in the end',
  async () => {
    const seen = new Set();
    const runs = fc.array(anyStep, { minLength: STEPS_IN_A_RUN, maxLength: STEPS_IN_A_RUN });
    for (const steps of fc.sample(runs, { seed, numRuns, unbiased: true })) await play(steps, seen);
    expect([...seen].sort()).toEqual([
      ...['already_subscribed', 'auto_reload', 'charged', 'conflict', 'correction', 'debt', 'deposit', 'duplicate'],
      ...['expiry', 'grant', 'idempotency_conflict', 'ignored', 'insufficient_credits', 'limit_exceeded', 'refund'],
      ...['spend_cap_reached', 'subscription_required', 'usage'],
    ]);
  },
  numRuns * 30_000,
);
