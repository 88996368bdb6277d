import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ApiClient } from '../support/api-client.js';
import { Customer } from '../support/customer.js';
import { query } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { describeNeeding, describeWithProgram } from '../support/prerequisites.js';
import { CliProcess, newFolder, runCli } from '../support/process.js';

// One data folder goes through every mishap in turn, with no setting but the port.
const cwd = newFolder();
const read = (path) => readFileSync(join(cwd, '.data', path), 'utf8');
const lockFile = () => read('postgres/postmaster.pid').split('\n');
const postgresPid = () => Number(lockFile()[0]);
const isPostgresStopped = () => !existsSync(join(cwd, '.data/postgres/postmaster.pid'));
const hub = {};
const user = new Customer(hub, { userEmail: 'pat@example.com' });
let minutes = 0;

async function start() {
  // In a process group of its own, which gets Ctrl-C as a terminal sends it.
  hub.process = new CliProcess(['serve'], { cwd, detached: true });
  [, hub.url] = await hub.process.printed(/listening on (\S+),/);
  hub.backend = new ApiClient(hub, { 'x-api-key': read('product.key') });
}

async function expectNothingLost() {
  expect((await user.report('talk', 'voice_minute', 1)).newUsage).toBe(++minutes);
}

function pressCtrlC() {
  process.kill(-hub.process.child.pid, 'SIGINT');
  return hub.process.exited;
}

beforeAll(async () => {
  await start();
  await expectNothingLost();
});
afterAll(() => hub.process.stop());

describeWithProgram('curl', 'the first start', () => {
  test('prints a curl that works, and no key', () => {
    const [command] = /curl .*/.exec(hub.process.stdout);
    const answer = execFileSync('sh', ['-c', command], { cwd, env: { PATH: process.env.PATH }, stdio: 'pipe' });
    expect(JSON.parse(answer)).toMatchObject({ hasAccess: true, plan: 'free' });
    for (const file of ['admin.key', 'product.key', 'postgres/password']) {
      expect(hub.process.stdout + hub.process.stderr).not.toContain(read(file));
    }
  });
});

test('PostgreSQL is not run as root, and the private folders around it stay private', () => {
  expect(statSync(join(cwd, '.data/postgres/postmaster.pid')).uid).not.toBe(0);
  const modes = [cwd, join(cwd, '.data'), join(cwd, '.data/admin.key')].map((path) => statSync(path).mode & 0o777);
  expect(modes).toEqual([0o700, 0o700, 0o600]);
});

test('Ctrl-C stops everything, and the next start has the same data and keys', async () => {
  const key = read('product.key');
  expect(await pressCtrlC()).toBe(0);
  expect(isPostgresStopped()).toBe(true);
  await start();
  expect(read('product.key')).toBe(key);
  await expectNothingLost();
});

test('after kill -9 of the hub, the next start takes over its PostgreSQL', async () => {
  const pid = postgresPid();
  await hub.process.stop('SIGKILL');
  await start();
  expect(postgresPid()).toBe(pid);
  await expectNothingLost();
});

test('after kill -9 of both, the next start recovers', async () => {
  await hub.process.stop('SIGKILL');
  process.kill(postgresPid(), 'SIGKILL');
  await start();
  await expectNothingLost();
});

test('after kill -9 of PostgreSQL alone, the hub starts it again', async () => {
  const pid = postgresPid();
  process.kill(pid, 'SIGKILL');
  await eventually(async () => {
    expect(postgresPid()).not.toBe(pid);
    await user.entitlement('talk');
  });
  await expectNothingLost();
});

test('a command leaves the database running for the hub, also after its connections broke', async () => {
  const url = `postgres://billing_hub:${read('postgres/password')}@127.0.0.1:${lockFile()[3]}/postgres`;
  const holders = "FROM pg_locks WHERE locktype = 'advisory' AND objid = 1 AND granted";
  await query(url, `SELECT pg_terminate_backend(pid, 5000) ${holders}`);
  await eventually(async () => expect(await query(url, `SELECT ${holders}`)).toHaveLength(1));
  const pid = postgresPid();
  expect((await runCli(['verify'], { cwd })).status).toBe(0);
  expect(postgresPid()).toBe(pid);
  await expectNothingLost();
  expect(await pressCtrlC()).toBe(0);
  expect(isPostgresStopped()).toBe(true);
});

test('a POSTGRES_BIN without the programs is named, and nothing is made', async () => {
  const empty = newFolder();
  const { status, stderr } = await runCli(['verify'], { cwd: empty, env: { POSTGRES_BIN: '/usr' } });
  expect([status, readdirSync(empty)]).toEqual([1, []]);
  expect(stderr).toMatch(/Cannot use the PostgreSQL programs in \/usr.*Set POSTGRES_BIN/);
});

const debians = [15, 16, 17].find((version) => existsSync(`/usr/lib/postgresql/${version}/bin/initdb`));

describeNeeding("Debian's PostgreSQL 15, 16 or 17", debians, 'with POSTGRES_BIN', () => {
  test('those programs run the database, and others of another version refuse it', async () => {
    const own = newFolder();
    const env = { POSTGRES_BIN: `/usr/lib/postgresql/${debians}/bin` };
    expect((await runCli(['verify'], { cwd: own, env })).status).toBe(0);
    const { status, stderr } = await runCli(['verify'], { cwd: own });
    expect(status).toBe(1);
    expect(stderr).toContain(`was made by PostgreSQL ${debians}, and the programs are of version 18`);
  });
});
