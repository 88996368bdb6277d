import { open } from 'node:fs/promises';
import { pipeline as connectStreams, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Command } from 'commander';
import type { Config } from '../platform/config/config.js';
import { messageOf, SetupError } from '../platform/errors.js';
import { saveFile } from './save-file.js';
import { verify } from './verify.command.js';
import { readConfig, withHub } from './with-hub.js';

const STANDARD_STREAM = '-';
/** A backup holds every customer's address, and the secrets that sign webhooks and browser tokens. */
const OWNER_ONLY = 0o600;

export function addBackupCommands(program: Command): void {
  program
    .command('backup')
    .description('write one snapshot of the database to a file, while the hub runs or not')
    .argument('<file>', 'it is compressed if its name ends in .gz; - is standard output')
    .action(backUp);
  program
    .command('restore')
    .description('load a backup into an empty database, migrate it, and verify it')
    .argument('<file>', 'compressed or not; - is standard input')
    .action(restore);
}

async function backUp(path: string): Promise<void> {
  const config = readConfig();
  const { DATABASE_URL, DATA_DIR } = config.settings;
  const { EmbeddedPostgres } = await import('../platform/database/embedded-postgres.js');
  const { takeBackup } = await import('../platform/database/backups/take-backup.js');
  if (!DATABASE_URL && !EmbeddedPostgres.existsIn(DATA_DIR)) {
    throw new SetupError(`There is no database in ${DATA_DIR} (DATA_DIR), and DATABASE_URL is not set.`);
  }
  await withDatabaseUrl(config, async (url) => {
    const text = takeBackup(url);
    // An error reaches the file's writer through the last stream.
    const content = /\.gz$/i.test(path) ? connectStreams(text, createGzip(), () => undefined) : text;
    const isStreamed = path === STANDARD_STREAM;
    await (isStreamed ? pipeline(content, process.stdout, { end: false }) : saveFile(content, path, OWNER_ONLY)).catch(
      (error: unknown) => {
        throw new SetupError(`The backup failed. ${messageOf(error)}`);
      },
    );
    if (!isStreamed) console.log(`The backup is in ${path}.`);
  });
}

async function restore(path: string): Promise<void> {
  const config = readConfig();
  const source = path === STANDARD_STREAM ? process.stdin : await openFile(path);
  const { restoreBackup } = await import('../platform/database/backups/restore-backup.js');
  await withDatabaseUrl(config, async (url) => {
    const { rows, takenAt, version, skipped } = await restoreBackup(url, source, config.mode).catch(
      (error: unknown) => {
        throw new SetupError(`Nothing was restored. ${messageOf(error)}`);
      },
    );
    console.log(`Restored ${rows} rows, as they were at ${takenAt}. The backup is from version ${version}.`);
    if (skipped.length > 0) console.log(`Left out, since they are not the hub's tables: ${skipped.join(', ')}.`);
    await withHub(config, (hub) => verify(hub, {}));
  });
}

async function openFile(path: string): Promise<Readable> {
  try {
    return (await open(path)).createReadStream();
  } catch (error) {
    throw new SetupError(`Cannot read the backup: ${messageOf(error)}`);
  }
}

/** Unlike `withHub`, this leaves the database unmigrated. */
async function withDatabaseUrl({ settings }: Config, work: (url: string) => Promise<void>): Promise<void> {
  if (settings.DATABASE_URL) return work(settings.DATABASE_URL);
  const { EmbeddedPostgres } = await import('../platform/database/embedded-postgres.js');
  const embedded = await EmbeddedPostgres.open(settings.DATA_DIR, settings.POSTGRES_BIN);
  try {
    await work(embedded.url);
  } finally {
    await embedded.close();
  }
}
