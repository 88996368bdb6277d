import { createHash } from 'node:crypto';
import type pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { SetupError } from '../../errors.js';
import { hubVersion } from '../../package-files.js';
import { appliedMigrations, connect, lockMigrations } from '../migrate.js';
import * as format from './backup-format.js';

/** Gives the text of a backup piece by piece, from one snapshot. It changes nothing, so it does not migrate either. */
export async function* takeBackup(databaseUrl: string): AsyncGenerator<Buffer | string> {
  const client = await connect(databaseUrl);
  try {
    const hash = createHash('sha256');
    for await (const piece of contentOf(client, await openSnapshot(client))) {
      hash.update(piece);
      yield piece;
    }
    yield `${format.LAST_LINE_START}${hash.digest('hex')}\n`;
  } finally {
    await client.end();
  }
}

async function openSnapshot(client: pg.Client): Promise<format.Relation[]> {
  await client.query(format.SESSION_SQL);
  await lockMigrations(client);
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
  const relations = await format.relationsOf(client);
  const tables = relations.filter(({ isSequence }) => !isSequence).map(({ name }) => name);
  if (!tables.includes('"hub_values"')) throw neverUsed();
  // From here on these locks hold back a migration, and a hub that has none to apply can start.
  await client.query(`LOCK TABLE ${tables.join(', ')} IN ACCESS SHARE MODE; SELECT pg_advisory_unlock_all()`);
  return relations;
}

async function* contentOf(client: pg.Client, relations: format.Relation[]): AsyncGenerator<Buffer | string> {
  yield `${format.FIRST_LINE}\n-- ${JSON.stringify(await headerOf(client))}\n`;
  for (const { name, columns } of relations.filter(({ isSequence }) => !isSequence)) {
    yield `${format.formatStatement({ kind: 'rows', name, columns })}\n`;
    yield* client.query(copyTo(`COPY (SELECT ${columns.join(', ')} FROM ${name}) TO STDOUT`)) as AsyncIterable<Buffer>;
    yield `${format.END_OF_ROWS}\n`;
  }
  // A sequence is outside any snapshot. It can only be ahead of the rows, which leaves a harmless gap.
  for (const { name } of relations.filter(({ isSequence }) => isSequence)) {
    const { rows } = await client.query<{ value: string; isCalled: boolean }>(
      `SELECT last_value AS value, is_called AS "isCalled" FROM ${name}`,
    );
    yield* rows.map((state) => `${format.formatStatement({ kind: 'sequence', name, ...state })}\n`);
  }
}

async function headerOf(client: pg.Client): Promise<format.BackupHeader> {
  const { rows } = await client.query<{ mode: format.BackupHeader['mode']; now: Date }>(
    "SELECT value AS mode, now() FROM hub_values WHERE name = 'mode'",
  );
  if (!rows[0]) throw neverUsed();
  const { mode, now } = rows[0];
  return { version: hubVersion(), takenAt: now.toISOString(), mode, migrations: await appliedMigrations(client) };
}

function neverUsed(): SetupError {
  return new SetupError('No hub has used this database. Check DATABASE_URL and DATA_DIR.');
}
