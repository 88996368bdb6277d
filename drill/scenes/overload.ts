import { urlOf, type Rig } from '../rig/rig.js';
import { printTable } from '../table.js';
import { until } from '../waiting.js';
import { Load, rawPost } from './load.js';
import { percentile, pingOf, PROMISED_MS, report, timed, type Stage } from './stage.js';

const ACCOUNTS = 200;
const OVERLOAD = 4;
const MOST_MEMORY_MB = 600;
const SECONDS = { full: { capacity: 2, overload: 8 }, short: { capacity: 0.5, overload: 1.5 } };

const emailOf = (n: number): string => `load${n % ACCOUNTS}@example.com`;
const batchOf = (size: number, more = {}): object => ({
  events: Array.from({ length: size }, (_, n) => ({ ...pingOf(emailOf(n)), ...more })),
});

function singleReports({ adminKey }: Rig): Buffer[] {
  return Array.from({ length: ACCOUNTS }, (_, n) => rawPost('/api/billing/usage', adminKey, pingOf(emailOf(n))));
}

function loadOn({ replicas: [replica] }: Rig, requests: Buffer[]): Load {
  return new Load(Number(new URL(urlOf(replica) ?? '').port), requests);
}

async function recordedPings({ postgres }: Rig): Promise<number> {
  const sql = "SELECT (coalesce(sum(used), 0) / 1000000)::integer AS used FROM usage_counters WHERE meter = 'pings'";
  return (await postgres.rows<{ used: number }>(sql))[0]?.used ?? 0;
}

/** Finds what one replica can serve, and then offers it four times that. */
export async function overload({ rig, findings, form }: Stage): Promise<void> {
  const [replica] = rig.replicas;
  const batch = (body: object): Buffer[] => [rawPost('/api/billing/usage/batch', rig.adminKey, body)];
  const workloads: [name: string, callers: number, requests: Buffer[]][] = [
    ['Single reports', 256, singleReports(rig)],
    ['Batches of 1,000', 4, batch(batchOf(1000))],
    ['Batches of 4 MB', 2, batch(batchOf(500, { metadata: { text: 'x'.repeat(8000) } }))],
  ];
  await rig.insist({ path: '/api/billing/usage/batch', body: batchOf(ACCOUNTS) });
  const seconds = SECONDS[form];
  const capacityOf = async (callers: number, requests: Buffer[]): Promise<number> => {
    const load = loadOn(rig, requests);
    const endMs = performance.now() + seconds.capacity * 1000;
    const { ms } = await timed(load.closedLoop(callers, () => performance.now() > endMs));
    return Math.ceil((load.count(200) * 1000) / ms);
  };

  const rows = [];
  for (const [name, callers, requests] of workloads) {
    // The first round warms the replica up.
    const capacity = Math.max(await capacityOf(callers, requests), await capacityOf(callers, requests));
    const before = await recordedPings(rig);
    const load = loadOn(rig, requests);
    let peakMb = 0;
    const sampling = setInterval(() => (peakMb = Math.max(peakMb, replica.child.memoryMb)), 50);
    const offering = load.openLoop(OVERLOAD * capacity, seconds.overload);
    await offering.finally(() => clearInterval(sampling));
    const recorded = (await recordedPings(rig)) - before;
    await rig.insist(report(emailOf(0)), replica);

    const shed = load.times.get(503) ?? [];
    rows.push({
      [`Overload for ${seconds.overload} s`]: name,
      'Capacity a second': capacity,
      Offered: OVERLOAD * capacity * seconds.overload - load.unsent,
      Served: load.count(200),
      'Got 503': shed.length,
      'p99 of a 200 (ms)': percentile(load.times.get(200) ?? [], 99),
      'p99 of a 503 (ms)': percentile(shed, 99),
      Unanswered: load.dropped,
      'Peak memory (MB)': peakMb,
    });
    findings.same(
      `${name}: the other statuses`,
      [...load.times.keys()].filter((status) => ![200, 503].includes(status)),
      [],
    );
    findings.require(recorded >= load.acknowledged, `${name}: ${load.acknowledged} acknowledged, ${recorded} recorded`);
    findings.require(peakMb < MOST_MEMORY_MB, `${name}: the replica took ${peakMb} MB`);
    findings.requireInTime(
      load.dropped === 0 && percentile(shed, 99) < PROMISED_MS,
      `${name}: answers came late or never`,
    );
    findings.requireInTime(shed.length > 0 && load.count(200) > 0, `${name}: nothing was shed, or nothing served`);
  }
  printTable(rows);
}

export async function stopUnderLoad({ rig, findings }: Stage): Promise<void> {
  const [{ child }] = rig.replicas;
  await rig.insist({ path: '/api/billing/usage/batch', body: batchOf(ACCOUNTS) });
  const before = await recordedPings(rig);
  const load = loadOn(rig, singleReports(rig));
  const loading = load.closedLoop(64, () => false);
  await until('the load to build up', () => load.count(200) > 1000);
  const { result: status, ms } = await timed(child.end('SIGTERM'));
  await loading;
  const recorded = (await recordedPings(rig)) - before;
  printTable([
    {
      'A stop under 64 callers took (ms)': ms,
      'Reports acknowledged': load.acknowledged,
      Recorded: recorded,
      Dropped: load.dropped,
    },
  ]);
  findings.same('The exit status', status, 0);
  // On a busy machine a report can get its 503 while it is being committed.
  const unknown = recorded - load.acknowledged;
  findings.require(
    unknown >= 0 && unknown <= load.count(503),
    'The stop left a recorded report unanswered, or lost one',
  );
  findings.requireInTime(load.dropped === 0, `the stop dropped ${load.dropped} requests`);
  await child.start();
}
