import { setTimeout as pause } from 'node:timers/promises';
import { Audit, type Kind } from '../audit.js';
import { readBooks, type Books } from '../books.js';
import { Caller } from '../caller.js';
import { RELOAD } from '../catalog.js';
import { injectFaults } from '../faults.js';
import { Journal, type Told } from '../journal.js';
import { printTable } from '../table.js';
import type { Stage } from './stage.js';

const CALLERS = 8;
/** Of each kind. An account whose reload has an unknown outcome makes no other for five minutes. */
const ACCOUNTS = { full: 12, short: 5 };
/** Holds expire in the first, and retries that wait on the billing clock come due in the others. */
const CLOCK_STEP_DAYS = 20 / (24 * 60);
const MOST_CLOCK_STEPS = 12;

const UNFINISHED_SQL = `
  SELECT FROM reloads WHERE due_at IS NOT NULL UNION ALL SELECT FROM stripe_events WHERE due_at IS NOT NULL
  UNION ALL SELECT FROM sandbox_deliveries`;

/** Keeps money moving while the faults hit, and then audits the books. */
export async function storm(stage: Stage): Promise<void> {
  const { rig, random, findings, form } = stage;
  const journal = new Journal();
  const newCaller = (name: string): Caller => new Caller(name, random.stream(name), rig, journal, findings);
  await openAccounts(stage, newCaller('opener'), journal);

  const stop = new AbortController();
  const traffic = Promise.all(Array.from({ length: CALLERS }, (_, n) => newCaller(`caller${n}`).run(stop.signal)));
  const faults = injectFaults(rig, random, form).finally(() => pause(500).then(() => stop.abort()));
  const [hits] = await Promise.all([faults, traffic]);
  const counts = [...hits].filter(([, count]) => count > 0);
  counts.push(['All', counts.reduce((sum, [, count]) => sum + count, 0)]);
  printTable(counts.map(([name, count]) => ({ Fault: name, Times: count })));

  await finishWork(stage);
  const books = await readBooks(rig, journal.emails);
  const balances = new Map<string, number>();
  for (const email of journal.emails) {
    const { balance } = await rig.insist<{ balance: number }>({ path: `/api/billing/credits?userEmail=${email}` });
    balances.set(email, balance);
  }
  const audit = new Audit(journal, books, findings);
  audit.run(balances);
  printTally(journal, books, audit);
  const { cut, unavailable } = journal.requests;
  findings.require(cut + unavailable > 0, 'No caller noticed a fault');

  const { ok, output } = await rig.command('verify', '--stripe');
  findings.require(ok, `verify --stripe failed: ${output}`);
}

async function openAccounts({ rig, form }: Stage, opener: Caller, journal: Journal): Promise<void> {
  // In the middle of a month, so that no period ends during the drill.
  await rig.insist({ path: '/sandbox/clock', body: { to: '2071-01-10T12:00:00Z' } });
  for (let n = 0; n < ACCOUNTS[form]; n++) {
    await opener.openAccount(`reloads${n}@example.com`, true);
    await opener.openAccount(`pays${n}@example.com`, false);
  }
  await rig.insist({ path: '/sandbox/settle', body: {} });
  for (const userEmail of journal.reloaders) {
    const body = { userEmail, enabled: true, ...RELOAD };
    await rig.insist({ method: 'PUT', path: '/api/billing/credits/auto-reload', body });
  }
}

async function finishWork({ rig, findings }: Stage): Promise<void> {
  await rig.insist({ path: '/sandbox/faults', body: { api: { count: 0 } } });
  for (let step = 0; step < MOST_CLOCK_STEPS; step++) {
    await rig.insist({ path: '/sandbox/clock', body: { advanceDays: CLOCK_STEP_DAYS } });
    if ((await rig.postgres.rows(UNFINISHED_SQL)).length === 0) return;
  }
  findings.require(false, 'Reloads or webhooks are unfinished hours after the last fault');
}

function printTally({ usages, holds, grants, deposits, requests }: Journal, books: Books, { damage }: Audit): void {
  const reloads = new Set(books.charges.flatMap(({ metadata }) => metadata.reload_id ?? []));
  const entries: Record<Kind, { told: Told }[]> = {
    Reports: usages,
    Holds: holds,
    Grants: grants,
    Deposits: deposits,
    Reloads: [...reloads].map(() => ({ told: 'done' })),
  };
  printTable(
    Object.entries(entries).map(([kind, own]) => {
      const count = (told: Told): number => own.filter((entry) => entry.told === told).length;
      const damaged = (is: string): number =>
        new Set(damage.filter((one) => one.kind === kind && one.is === is).map(({ id }) => id)).size;
      return {
        Operation: kind,
        Acknowledged: count('done'),
        Refused: count('refused'),
        'Left unknown': count('unknown'),
        Lost: damaged('lost'),
        Doubled: damaged('doubled'),
      };
    }),
  );
  printTable([
    {
      'Requests among the faults': requests.sent,
      'Cut off': requests.cut,
      'Got 503': requests.unavailable,
      'Retried reports that had been recorded': requests.foundDone,
    },
  ]);
}
