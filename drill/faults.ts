// Each fault waits for the work that it is aimed at, and resolves only when it has hit and what it killed is back.
import { setTimeout as pause } from 'node:timers/promises';
import { Redis } from 'ioredis';
import type { Random } from './random.js';
import type { CommitTrap } from './rig/database-link.js';
import type { HubProcess, Rig } from './rig/rig.js';
import { PATIENCE_MS, until } from './waiting.js';

interface Fault {
  name: string;
  times: { full: number; short: number };
  strike(rig: Rig, random: Random): Promise<void>;
}

const RELOAD_CHARGE = /^POST \/v1\/payment_intents$/;
const ANY_CALL = /^\w+ \/v1\//;
const ANY_WRITE = /^POST \/v1\//;
const FROM_SANDBOX_FAULT = '/sandbox/faults asked';

/** They run one after another, so that one replica is always up. */
const KILLS: Fault[] = [
  {
    name: 'A replica is killed in a commit',
    times: { full: 8, short: 1 },
    strike: (rig, random) => killInCommit(random.pick(rig.replicas), { moment: random.pick(['sent', 'done']) }),
  },
  {
    name: 'The worker is killed in any commit',
    times: { full: 2, short: 0 },
    strike: (rig, random) => killInCommit(rig.worker, { moment: random.pick(['unsent', 'done']) }),
  },
  {
    name: 'The worker is killed, and its charge of a reload reaches Stripe afterwards',
    times: { full: 2, short: 0 },
    async strike({ stripe, worker }) {
      await stripe.intercept(RELOAD_CHARGE, async (exchange) => {
        await worker.child.end('SIGKILL');
        await exchange.forward();
        return true;
      });
      await worker.child.start();
    },
  },
  {
    name: 'The worker is killed after Stripe has charged a reload',
    times: { full: 3, short: 1 },
    async strike({ stripe, worker }) {
      await stripe.intercept(RELOAD_CHARGE, async (exchange) => {
        if ((await exchange.forward()).status !== 200) return false;
        await worker.child.end('SIGKILL');
        return true;
      });
      await worker.child.start();
    },
  },
  {
    name: 'The worker is killed in the commit that credits a reload',
    times: { full: 2, short: 0 },
    strike: (rig, random) =>
      killInCommit(rig.worker, { moment: random.pick(['unsent', 'done']), containing: 'auto_reload:' }),
  },
  {
    name: 'PostgreSQL is killed in a commit',
    times: { full: 6, short: 1 },
    async strike(rig, random) {
      const strike = (): void => rig.postgres.kill();
      await random.pick(rig.replicas).link.cutCommit({ moment: random.pick(['sent', 'done']), strike });
      await rig.postgres.start();
    },
  },
  {
    name: 'Redis is killed',
    times: { full: 3, short: 1 },
    async strike({ redis }, random) {
      await redis.end('SIGKILL');
      await pause(random.between(100, 1000));
      await redis.start();
    },
  },
];

/** They run beside the kills. */
const CUTS: Fault[] = [
  {
    name: "A replica's commit succeeds, and the reply is cut",
    times: { full: 30, short: 4 },
    strike: (rig, random) => random.pick(rig.replicas).link.cutCommit({ moment: 'done' }),
  },
  {
    name: "A replica's commit is cut before it arrives",
    times: { full: 12, short: 2 },
    strike: (rig, random) => random.pick(rig.replicas).link.cutCommit({ moment: 'unsent' }),
  },
  {
    name: 'The commit that credits a reload succeeds, and the reply is cut',
    times: { full: 4, short: 1 },
    strike: ({ worker }) => worker.link.cutCommit({ moment: 'done', containing: 'auto_reload:' }),
  },
  {
    name: 'The commit that credits a deposit succeeds, and the reply is cut',
    times: { full: 3, short: 0 },
    strike: ({ worker }) => worker.link.cutCommit({ moment: 'done', containing: 'deposit:' }),
  },
  { name: 'Redis is wiped', times: { full: 8, short: 1 }, strike: wipeRedis },
];

/** And so do these. The sandbox holds one fault at a time. */
const STRIPE_FAULTS: Fault[] = [
  {
    name: 'Stripe answers 429, 500 or 503',
    times: { full: 12, short: 2 },
    strike: (rig, random) =>
      failInSandbox(rig, ANY_CALL, { status: random.pick([429, 500, 503]), count: random.between(1, 4) }),
  },
  {
    name: 'Stripe charges a reload, and answers 500',
    times: { full: 3, short: 1 },
    strike: (rig) => failInSandbox(rig, RELOAD_CHARGE, { status: 500, dropReply: true, count: 1 }),
  },
  {
    name: 'Stripe charges a reload, and the reply is dropped',
    times: { full: 6, short: 1 },
    strike: (rig) => dropReply(rig, RELOAD_CHARGE),
  },
  {
    name: 'Stripe acts on any write, and the reply is dropped',
    times: { full: 6, short: 1 },
    strike: (rig) => dropReply(rig, ANY_WRITE),
  },
  {
    name: 'Stripe misses the reply to its webhooks, and sends them again',
    times: { full: 6, short: 1 },
    // The worker's own sandbox sends them, and then notes the replies in a transaction.
    strike: ({ worker }) => worker.link.cutCommit({ moment: 'unsent', containing: 'FOR UPDATE OF delivery' }),
  },
];

/** Gives how often each kind has hit. */
export async function injectFaults(rig: Rig, random: Random, form: 'full' | 'short'): Promise<Map<string, number>> {
  const tracks = [KILLS, CUTS, STRIPE_FAULTS];
  const hits = new Map(tracks.flat().map(({ name }) => [name, 0]));
  const awaited = new Set<string>();
  let lastHitMs = performance.now();
  const run = async (faults: Fault[], own: Random): Promise<void> => {
    for (const fault of own.shuffle(faults.flatMap((kind) => Array<Fault>(kind.times[form]).fill(kind)))) {
      awaited.add(fault.name);
      await pause(own.between(200, 1500));
      await fault.strike(rig, own);
      awaited.delete(fault.name);
      hits.set(fault.name, (hits.get(fault.name) ?? 0) + 1);
      lastHitMs = performance.now();
    }
  };
  const running = Promise.all(tracks.map((faults, index) => run(faults, random.stream(`track ${index}`))));
  // The tracks share their patience, since a row of kills can keep away the work that a cut is waiting for.
  while (!(await Promise.race([running, pause(1000)]))) {
    if (performance.now() - lastHitMs > PATIENCE_MS) throw new Error(`These never hit: ${[...awaited].join('; ')}`);
  }
  return hits;
}

async function killInCommit({ child, link }: HubProcess, trap: CommitTrap): Promise<void> {
  let killed;
  await link.cutCommit({ ...trap, strike: () => void (killed = child.end('SIGKILL')) });
  await Promise.resolve(killed);
  await child.start();
}

async function wipeRedis({ redisUrl }: Rig): Promise<void> {
  await until('Redis to hold something', async () => {
    const redis = new Redis(redisUrl, { retryStrategy: () => null }).on('error', () => undefined);
    const wiping = redis.multi().dbsize().flushall().exec();
    const results = await wiping.catch(() => null).finally(() => redis.disconnect());
    return Number(results?.[0]?.[1]) > 0;
  });
}

/** Another call may come between and take the failure, in which case the next one is tried. */
function failInSandbox(rig: Rig, route: RegExp, api: object): Promise<void> {
  return rig.stripe.intercept(route, async (exchange) => {
    await rig.send({ path: '/sandbox/faults', body: { api } });
    return (await exchange.forward()).text.includes(FROM_SANDBOX_FAULT);
  });
}

function dropReply({ stripe }: Rig, route: RegExp): Promise<void> {
  return stripe.intercept(route, async (exchange) => {
    if ((await exchange.forward()).status !== 200) return false;
    exchange.drop();
    return true;
  });
}
