// Runs the scenes in turn on one rig, and ends every process that it started, however it ends itself.
// Standard output is the Markdown of the last section of docs/drill.md. Progress and problems go to standard error.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Findings } from './findings.js';
import { Random } from './random.js';
import { killChildren } from './rig/child.js';
import { Postgres } from './rig/postgres.js';
import { Rig } from './rig/rig.js';
import { databaseOutages, otherOutages } from './scenes/outages.js';
import { overload, stopUnderLoad } from './scenes/overload.js';
import { replicas } from './scenes/replicas.js';
import type { Stage } from './scenes/stage.js';
import { storm } from './scenes/storm.js';
import { within } from './waiting.js';

const LONGEST_RUN_MS = 20 * 60_000;
const SCENES: Record<string, (stage: Stage) => Promise<void>> = {
  replicas,
  faults: storm,
  database: databaseOutages,
  'redis-and-stripe': otherOutages,
  stop: stopUnderLoad,
  overload,
};

const { values: options } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    short: { type: 'boolean', default: false },
    postgres: { type: 'string' },
    scene: { type: 'string', multiple: true, default: Object.keys(SCENES) },
  },
});
if (process.platform !== 'linux' || options.scene.some((name) => !Object.hasOwn(SCENES, name))) {
  console.error(`The drill runs on Linux, and its scenes are: ${Object.keys(SCENES).join(', ')}.`);
  process.exit(1);
}

const form = options.short ? 'short' : 'full';
const findings = new Findings(form === 'full');
const folder = mkdtempSync(join(tmpdir(), 'billing-hub-drill-'));
const interrupted = new Promise<never>((_, reject) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => reject(new Error(`Got ${signal}`)));
  process.on('uncaughtException', reject);
});
const starting = Postgres.create(join(folder, 'data'), options.postgres);

async function run(): Promise<void> {
  const rig = new Rig(await starting, folder, findings);
  await rig.start();
  console.log(
    `The ${form} form with seed ${options.seed}, on ${availableParallelism()} cores with Node ${process.versions.node}.\n` +
      `It ran ${await rig.postgres.describe()}, and ${await rig.describeRedis()}.`,
  );
  for (const [name, play] of Object.entries(SCENES)) {
    if (!options.scene.includes(name)) continue;
    console.error(`Scene ${name}, at ${Math.round(process.uptime())} s…`);
    await play({ rig, findings, form, random: new Random(options.seed) });
  }
  const { problems } = await rig.insist<{ problems: unknown[] }>({ path: '/api/admin/verify' });
  findings.same('What verify finds at the end', problems, []);
}

try {
  await Promise.race([within('the drill to end', run(), LONGEST_RUN_MS), interrupted]);
} catch (error) {
  findings.require(false, String(error));
}
const problems = findings.count;
await killChildren();
await starting.then(
  (postgres) => postgres.close(),
  () => undefined,
);
rmSync(problems > 0 ? join(folder, 'data') : folder, { recursive: true, force: true });
const verdict = problems > 0 ? `FAILED. Problems: ${problems}. The hubs' warnings are in ${folder}` : 'Passed';
console.log(`\n${verdict} (${Math.round(process.uptime())} s).`);
process.exit(problems > 0 ? 1 : 0);
