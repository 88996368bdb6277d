import { readFileSync } from 'node:fs';
import { packageFile } from '#hub/platform/package-files';
import { PRODUCT } from '../catalog.js';
import type { Request } from '../rig/rig.js';
import { until } from '../waiting.js';
import { check, deposit, percentile, pingOf, PROMISED_MS, report, timed, type Stage } from './stage.js';

const EMAIL = 'outage@example.com';
const ANY_ID = '00000000-0000-4000-8000-000000000000';
const WAITING_DEPOSITS = 20;
const QUERY: Record<string, string> = { userEmail: EMAIL, product: PRODUCT };

const WRITES: Request[] = [
  ...[report(EMAIL), report('newcomer@example.com'), check(EMAIL), deposit(EMAIL)],
  { path: '/api/billing/usage/batch', body: { events: [pingOf(EMAIL)] } },
  { path: '/api/billing/holds', body: pingOf(EMAIL) },
  { path: '/api/billing/tokens', body: { userEmail: EMAIL } },
  { path: '/api/admin/credits', body: { userEmail: EMAIL, amount: 1, reason: 'Drill' } },
  { path: '/api/admin/keys', body: { name: 'Drill', products: [PRODUCT] } },
  { path: '/sandbox/settle', body: {} },
];

type Paths = Record<string, { get?: { parameters?: { name: string; in: string }[] } }>;

function everyRead(): Request[] {
  const { paths } = JSON.parse(readFileSync(packageFile('openapi/openapi.json'), 'utf8')) as { paths: Paths };
  return Object.entries(paths).flatMap(([path, { get }]) => {
    const known = (get?.parameters ?? []).filter(({ name, in: place }) => place === 'query' && name in QUERY);
    const query = known.map(({ name }) => `${name}=${QUERY[name]}`).join('&');
    return get ? [{ path: `${path.replace(/\{\w+\}/g, ANY_ID)}?${query}` }] : [];
  });
}

/** Times the 503s of every GET route and the main writes, and the recovery. */
export async function databaseOutages({ rig, findings }: Stage): Promise<void> {
  const [replica] = rig.replicas;
  const { link } = replica;
  const requests = [...WRITES, ...everyRead()];
  const outages: [name: string, begin: () => void, end?: () => void][] = [
    ['is frozen with SIGSTOP', () => rig.postgres.freeze(), () => rig.postgres.thaw()],
    ['is behind a wire that swallows every byte', () => link.silence(), () => link.strand()],
    ['breaks every connection', () => link.cut(), () => link.strand()],
    ['has lost the open connections, without a word', () => link.strand()],
  ];
  const serveAll = (): Promise<unknown> =>
    Promise.all(
      [report(EMAIL), ...Array<Request>(10).fill({ path: '/api/admin/keys' })].map((one) => rig.insist(one, replica)),
    );

  for (const [name, begin, end] of outages) {
    await serveAll();
    begin();
    const answers = await Promise.all(requests.map((one) => timed(rig.send<{ fallback?: string }>(one, replica))));
    end?.();
    const recovery = await timed(serveAll());

    answers.forEach(({ result: { status, body } }, index) => {
      const isRight = status === 503 ? body.fallback === 'allow' : status > 0 && !(end && index < WRITES.length);
      findings.require(isRight, `When PostgreSQL ${name}, ${requests[index]?.path} gets ${status}`);
    });
    const times = answers.filter(({ result }) => result.status === 503).map(({ ms }) => ms);
    const slowest = percentile(times, 100);
    console.log(
      `PostgreSQL ${name}: ${times.length} of ${requests.length} requests got 503, the slowest after ${slowest} ms. ` +
        `Recovery took ${recovery.ms} ms.`,
    );
    findings.requireInTime(slowest < PROMISED_MS, `a 503 took ${slowest} ms`);
  }
}

/** Times checks and reports while what they can do without is gone. */
export async function otherOutages(stage: Stage): Promise<void> {
  const { rig } = stage;
  const usualMs = await timeHotPath(stage, 'All is well', Infinity);

  rig.redis.signal('SIGSTOP');
  await timeHotPath(stage, 'Redis is frozen', usualMs);
  await rig.redis.end('SIGKILL');
  await timeHotPath(stage, 'Redis is away', usualMs);
  await rig.redis.start();

  let thaw = (): void => undefined;
  rig.stripe.frozenUntil = new Promise((resolve) => (thaw = resolve));
  const deposits = Array.from({ length: WAITING_DEPOSITS }, (_, n) =>
    rig.send(deposit(`waits${n}@example.com`), rig.replicas[0]),
  );
  await until('calls to reach the frozen Stripe', () => rig.stripe.waiting >= 4);
  await timeHotPath(stage, `Stripe is frozen, with ${WAITING_DEPOSITS} deposits waiting for it`, usualMs);
  thaw();
  await Promise.all(deposits);
}

/** Gives the median. */
async function timeHotPath({ rig, findings, form }: Stage, name: string, usualMs: number): Promise<number> {
  const times: number[] = [];
  let refused = 0;
  for (let n = 0; n < (form === 'full' ? 100 : 20); n++) {
    const email = `steady${n % 50}@example.com`;
    for (const request of [check(email), report(email)]) {
      const { result, ms } = await timed(rig.send(request, rig.replicas[0]));
      if (result.status !== 200) refused++;
      times.push(ms);
    }
  }
  const [median, slowest] = [percentile(times, 50), percentile(times, 100)];
  console.log(
    `${name}: ${times.length} checks and reports took ${median} ms in the median, and ${slowest} ms at most.`,
  );
  findings.require(refused < times.length / 2, `${name}, and checks and reports fail`);
  findings.requireInTime(refused === 0 && median < 2 * usualMs + 20, `${name}, and checks and reports are held up`);
  return median;
}
