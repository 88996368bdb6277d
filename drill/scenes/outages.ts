import { readFileSync } from 'node:fs';
import { packageFile } from '#hub/platform/package-files';
import { PRODUCT } from '../catalog.js';
import type { Request, Rig } from '../rig/rig.js';
import { printTable } from '../table.js';
import { until } from '../waiting.js';
import { check, deposit, payment, percentile, pingOf, PROMISED_MS, report, timed, type Stage } from './stage.js';

const EMAIL = 'outage@example.com';
const ANY_ID = '00000000-0000-4000-8000-000000000000';
const WAITING_DEPOSITS = 20;
/** A 503 that comes sooner is no missed deadline, so a slow machine does not explain it. */
const SHORTEST_DEADLINE_MS = 1000;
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

interface Timing {
  name: string;
  served: string;
  median: number;
  slowest: number;
}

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
  const outages: [name: string, begin: () => void, end?: () => unknown][] = [
    ['is killed', () => rig.postgres.kill(), () => rig.postgres.start()],
    ['is frozen with SIGSTOP', () => rig.postgres.freeze(), () => rig.postgres.thaw()],
    ['is behind a wire that swallows every byte', () => link.silence(), () => link.strand()],
    ['breaks every connection', () => link.cut(), () => link.strand()],
    ['has lost the open connections, without a word', () => link.strand()],
  ];
  const serveAll = (): Promise<unknown> =>
    Promise.all(
      [report(EMAIL), ...Array<Request>(10).fill({ path: '/api/admin/keys' })].map((one) => rig.insist(one, replica)),
    );

  const rows = [];
  for (const [name, begin, end] of outages) {
    await serveAll();
    begin();
    const answers = await Promise.all(requests.map((one) => timed(rig.send<{ fallback?: string }>(one, replica))));
    await end?.();
    const recovery = await timed(serveAll());

    answers.forEach(({ result: { status, body } }, index) => {
      const isRight = status === 503 ? body.fallback === 'allow' : status > 0 && !(end && index < WRITES.length);
      findings.require(isRight, `When PostgreSQL ${name}, ${requests[index]?.path} gets ${status}`);
    });
    const times = answers.filter(({ result }) => result.status === 503).map(({ ms }) => ms);
    const slowest = percentile(times, 100);
    rows.push({
      PostgreSQL: name,
      [`503s, of ${requests.length} requests`]: times.length,
      'Slowest 503 (ms)': slowest,
      'Recovery (ms)': recovery.ms,
    });
    const late = requests.filter((_, at) => answers[at]?.result.status === 503 && answers[at].ms >= PROMISED_MS);
    const paths = late.map(({ path }) => path).join(', ');
    findings.requireInTime(late.length === 0, `when PostgreSQL ${name}, the 503 comes late for ${paths}`);
  }
  printTable(rows);
  await workerCredits(rig, 'after-postgres@example.com');
}

/** Times checks and reports while what they can do without is gone. */
export async function otherOutages(stage: Stage): Promise<void> {
  const { rig, findings } = stage;
  const [replica] = rig.replicas;
  const usual = await timeHotPath(stage, 'All is well');
  const timings = [usual];

  rig.redis.signal('SIGSTOP');
  timings.push(await timeHotPath(stage, 'Redis is frozen'));
  await rig.redis.end('SIGKILL');
  timings.push(await timeHotPath(stage, 'Redis is killed'));
  await rig.redis.start();

  rig.stripe.isAway = true;
  const refusing = rig.send(deposit('refused@example.com'), replica);
  timings.push(await timeHotPath(stage, 'Stripe breaks every connection'));
  findings.same('The status of a deposit without Stripe', (await refusing).status, 503);
  rig.stripe.isAway = false;

  let thaw = (): void => undefined;
  rig.stripe.frozenUntil = new Promise((resolve) => (thaw = resolve));
  const deposits = Array.from({ length: WAITING_DEPOSITS }, (_, n) =>
    rig.send(deposit(`waits${n}@example.com`), replica),
  );
  await until('calls to reach the frozen Stripe', () => rig.stripe.waiting >= 4);
  timings.push(await timeHotPath(stage, `Stripe is frozen, and ${WAITING_DEPOSITS} deposits wait`));
  thaw();
  await Promise.all(deposits);

  for (const { name, median } of timings) {
    findings.requireInTime(median < 2 * usual.median + 20, `${name}, and checks and reports are held up`);
  }
  printTable(
    timings.map(({ name, served, median, slowest }) => ({
      While: name,
      'Checks and reports served': served,
      'Median (ms)': median,
      'Slowest (ms)': slowest,
    })),
  );
  await workerCredits(rig, 'after-redis@example.com');
}

async function timeHotPath({ rig, findings, form }: Stage, name: string): Promise<Timing> {
  const times: number[] = [];
  let served = 0;
  for (let n = 0; n < (form === 'full' ? 100 : 20); n++) {
    const email = `steady${n % 50}@example.com`;
    for (const request of [check(email), report(email)]) {
      const { result, ms } = await timed(rig.send(request, rig.replicas[0]));
      const isLate = result.status === 503 && ms >= SHORTEST_DEADLINE_MS;
      findings.require(result.status === 200 || isLate, `${name}, and ${request.path} gets ${result.status}`);
      if (result.status === 200) served++;
      times.push(ms);
    }
  }
  findings.require(served > times.length / 2, `${name}, and most checks and reports fail`);
  findings.requireInTime(served === times.length, `${name}, and a check or report fails`);
  return {
    name,
    served: `${served} of ${times.length}`,
    median: percentile(times, 50),
    slowest: percentile(times, 100),
  };
}

/** The worker has no callers, so only its work shows that it has recovered too. */
async function workerCredits(rig: Rig, email: string): Promise<void> {
  const { checkoutUrl } = await rig.insist<{ checkoutUrl: string }>(deposit(email));
  await rig.insist(payment(checkoutUrl));
  await until(`the worker to credit a deposit of ${email}`, async () => {
    const { balance } = await rig.insist<{ balance: number }>({ path: `/api/billing/credits?userEmail=${email}` });
    return balance > 0;
  });
}
