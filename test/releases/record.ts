// `npm run record-release` runs this. It is a Jest file for the sake of the test hub, and no part of `npm test`.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hubVersion } from '../../src/platform/package-files.js';
import { ok } from '../support/api-client.js';
import { connect } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { useHub, YEAR } from '../support/hub.js';
import { ROOT } from '../support/process.js';
import { Receiver } from '../support/receiver.js';
import { tellStory } from './story.js';

const hub = useHub({ startAt: `${YEAR}-01-01T12:00:00Z`, env: { USAGE_RETENTION_DAYS: '35' } });
const version = hubVersion();
const folder = join(ROOT, 'test/releases', version);

/** An erasure has its row only while it looks for traces, so a lock keeps one at that step. */
async function duringErasure(work) {
  const id = await (await hub.user({ credits: 1 })).accountId();
  const locker = await connect(hub.env.DATABASE_URL);
  await locker.query('BEGIN; LOCK TABLE mails IN SHARE MODE');
  const erased = ok(hub.admin.post(`/api/admin/customers/${id}/erase`));
  await eventually(async () => expect(await hub.sql('SELECT FROM erasures')).toHaveLength(1));
  const result = await work().finally(() => locker.end());
  await erased;
  return result;
}

test(`record ${version}`, async () => {
  if (execFileSync('git', ['tag', '--list', `v${version}`], { cwd: ROOT }).length > 0) {
    throw new Error(`${version} is released, and its record must stay. Raise the version in package.json first.`);
  }
  const receiver = await Receiver.start();
  const facts = await tellStory(hub, receiver).finally(() => receiver.close());
  const { stdout: backup, stderr } = await duringErasure(() => hub.cli('backup', '-'));
  expect(stderr).toBe('');
  const tablesThatTheStoryLeavesEmpty = [...backup.matchAll(/^COPY "(\w+)".*\n\\\.$/gm)].map(([, table]) => table);
  expect(tablesThatTheStoryLeavesEmpty).toEqual([]);

  const [{ value: aheadMs }] = await hub.sql("SELECT value FROM hub_values WHERE name = 'sandbox_clock_ahead_ms'");
  const now = new Date(Date.now() + Number(aheadMs));
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'backup.sql'), backup);
  writeFileSync(join(folder, 'facts.json'), `${JSON.stringify({ now, ...facts }, null, '\t')}\n`);
  execFileSync(process.execPath, [
    join(ROOT, 'scripts/compatibility/check.js'),
    '--record',
    join(folder, 'surface.json'),
  ]);
}, 300_000);
