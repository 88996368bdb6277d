import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { restoreBackup } from '../../src/platform/database/backups/restore-backup.js';
import { takeBackup } from '../../src/platform/database/backups/take-backup.js';
import { migrate } from '../../src/platform/database/migrate.js';
import { createDatabase, dropDatabase, query } from '../support/database.js';
import { newFolder, ROOT, runCli } from '../support/process.js';

const BACKUP = readFileSync(join(ROOT, 'test/releases/0.1.0/backup.sql'), 'utf8');
const TABLES_SQL = "SELECT FROM pg_tables WHERE schemaname = 'public'";
const RULES_SQL = `
  SELECT conrelid::regclass || ' ' || conname || ' ' || pg_get_constraintdef(oid) AS rule FROM pg_constraint
  WHERE connamespace = 'public'::regnamespace
  UNION ALL SELECT pg_get_triggerdef(oid) || tgenabled::text FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1`;

const urls = [];
let empty, source;

async function newDatabase(copyOf?) {
  urls.push(await createDatabase(copyOf));
  return urls.at(-1);
}

/** In pieces that end in the middle of lines and of letters. */
function restore(url, content, mode = 'sandbox') {
  const bytes = Buffer.from(content);
  const pieces = Array.from({ length: Math.ceil(bytes.length / 997) }, (_, at) =>
    bytes.subarray(at * 997, (at + 1) * 997),
  );
  return restoreBackup(url, Readable.from(pieces), mode);
}

async function backUp(url, meanwhile?) {
  const pieces = [];
  for await (const piece of takeBackup(url)) {
    if (pieces.push(Buffer.from(piece)) === 1) await meanwhile?.();
  }
  return Buffer.concat(pieces).toString();
}

/** Without the header and the checksum, which hold the time. */
const contentOf = (backup) => backup.split('\n').slice(2, -2).sort();

function resigned(backup) {
  const content = backup.slice(0, backup.lastIndexOf('-- End'));
  return `${content}-- End of the backup. SHA-256: ${createHash('sha256').update(content).digest('hex')}\n`;
}

beforeAll(async () => {
  [empty, source] = [await newDatabase(), await newDatabase()];
  await restore(source, `\ufeff${BACKUP.trimEnd().replaceAll('\n', '\r\n')}`);
});
afterAll(() => Promise.all(urls.map(dropDatabase)));

test('every row and sequence comes back, even from a file with a byte-order mark and other line ends', async () => {
  expect(contentOf(await backUp(source))).toEqual(contentOf(BACKUP));
});

test('a backup is one snapshot, and holds up neither writers nor a start', async () => {
  await migrate(source);
  const before = await backUp(source);
  const during = await backUp(source, async () => {
    await migrate(source);
    await query(source, "UPDATE users SET email = 'changed@example.com' WHERE email = 'kim@example.com'");
  });
  expect(contentOf(during)).toEqual(contentOf(before));
  expect(await backUp(source)).toContain('changed@example.com');
});

test('a restored database has the constraints and triggers of a new one', async () => {
  expect(await query(source, RULES_SQL)).toEqual(await query(await newDatabase(process.env.TEST_TEMPLATE), RULES_SQL));
});

test.each([
  ['is empty', '', 'not one that'],
  ["is pg_dump's", '--\n-- PostgreSQL database dump\n--\n', 'not one that'],
  ['ends in a row', BACKUP.slice(0, BACKUP.length / 2), 'cut off'],
  ['lacks its last line', BACKUP.slice(0, BACKUP.lastIndexOf('-- End')), 'cut off'],
  ['is compressed and lacks its last byte', gzipSync(BACKUP).subarray(0, -1), 'cut off'],
  ['has a changed letter', BACKUP.replace('pat@example.com', 'pet@example.com'), 'checksum'],
  ['has another after it', BACKUP + BACKUP, 'after its end'],
  ['has other SQL', resigned(BACKUP.replace('\nCOPY', '\nSELECT 1;\nCOPY')), 'a line that no backup has'],
  ['is from a newer hub', BACKUP.replace('"migrations":[', '"migrations":["9_later",'), 'newer database'],
  ['has real money', BACKUP.replace('"mode":"sandbox"', '"mode":"live"'), 'belongs to Stripe live mode'],
])('a file that %s is refused, and leaves the database empty', async (_, content, message) => {
  await expect(restore(empty, content)).rejects.toThrow(message);
  expect(await query(empty, TABLES_SQL)).toEqual([]);
});

test('the commands move a hub to another database, and never overwrite one', async () => {
  await query(source, "CREATE TABLE notes (id serial, note text); INSERT INTO notes (note) VALUES ('Mine')");
  const cwd = newFolder();
  const cli = (url, ...args) => runCli(args, { cwd, env: { DATABASE_URL: url } });
  expect(await cli(source, 'backup', 'hub.sql.gz')).toMatchObject({ status: 0, stderr: '' });
  const file = join(cwd, 'hub.sql.gz');
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(gunzipSync(readFileSync(file)).toString()).toContain('changed@example.com');

  const restored = await cli(await newDatabase(), 'restore', 'hub.sql.gz');
  expect(restored).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Restored.*\nLeft out.*"notes".*\nok\./),
  });
  await expect(restore(urls.at(-1), BACKUP)).rejects.toThrow('not empty');

  writeFileSync(file, 'The one before');
  expect(await cli(empty, 'backup', 'hub.sql.gz')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/No hub/),
  });
  expect([readdirSync(cwd), readFileSync(file, 'utf8')]).toEqual([['hub.sql.gz'], 'The one before']);
});
