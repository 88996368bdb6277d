import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { Mode } from '../../config/config.js';
import { SetupError } from '../../errors.js';
import { applyMigration, connect, HISTORY_TABLE_SQL, knownMigrations, lockMigrations } from '../migrate.js';
import { MODE_NAMES } from '../stored-values.js';
import { formatStatement, relationsOf, SESSION_SQL, type BackupHeader } from './backup-format.js';
import { BackupReader } from './backup-reader.js';

interface Restored extends BackupHeader {
  rows: number;
  /** Tables that someone had added beside the hub's own. */
  skipped: string[];
}

/** Loads a backup into an empty database in one transaction, with the schema that it was taken from. */
export async function restoreBackup(databaseUrl: string, source: AsyncIterable<Buffer>, mode: Mode): Promise<Restored> {
  const reader = new BackupReader(source);
  const header = await reader.header();
  requireUsable(header, mode);
  const client = await connect(databaseUrl);
  try {
    await client.query(SESSION_SQL);
    await lockMigrations(client);
    const [present] = await relationsOf(client);
    if (present) {
      throw new SetupError(
        `The database is not empty: it has ${present.name}. Name a new one with DATABASE_URL or DATA_DIR.`,
      );
    }
    await client.query('BEGIN');
    await client.query(HISTORY_TABLE_SQL);
    for (const name of header.migrations) await applyMigration(client, name);
    const loaded = await load(client, reader);
    await client.query('COMMIT');
    return { ...header, ...loaded };
  } finally {
    await client.end();
  }
}

function requireUsable({ migrations, version, mode: marked }: BackupHeader, mode: Mode): void {
  const known = knownMigrations();
  if (migrations.some((name) => !known.includes(name))) {
    throw new SetupError(
      `The backup is of a newer database than this hub knows. It was taken with version ${version}.`,
    );
  }
  if (marked !== mode) {
    throw new SetupError(
      `The backup belongs to ${MODE_NAMES[marked]}, but STRIPE_SECRET_KEY asks for ${MODE_NAMES[mode]}.`,
    );
  }
}

async function load(client: pg.Client, reader: BackupReader): Promise<Pick<Restored, 'rows' | 'skipped'>> {
  const relations = await relationsOf(client);
  const tables = relations.filter(({ isSequence }) => !isSequence).map(({ name }) => name);
  const { lift, restore } = await rulesOf(client, tables);
  await client.query(lift);
  // Some migrations put rows in, and the backup has those as they are now.
  await client.query(`TRUNCATE ${tables.join(', ')}`);
  const loaded = { rows: 0, skipped: [] as string[] };
  for await (const statement of reader.statements()) {
    const isKnown = relations.some(({ name }) => name === statement.name);
    if (statement.kind === 'sequence') {
      if (isKnown) await client.query(formatStatement(statement));
    } else if (isKnown) {
      const copy = client.query(copyFrom(formatStatement(statement)));
      await pipeline(reader.rows(), copy);
      loaded.rows += copy.rowCount;
    } else {
      const rows = reader.rows();
      while (!(await rows.next()).done);
      loaded.skipped.push(statement.name);
    }
  }
  await client.query(restore);
  await client.query(`ANALYZE ${tables.join(', ')}`);
  return loaded;
}

/** Tables refer to each other in a circle, so no order of loading satisfies the foreign keys. They are checked after. */
async function rulesOf(client: pg.Client, tables: string[]): Promise<{ lift: string; restore: string }> {
  const { rows } = await client.query<{ lift: string; restore: string }>(
    `SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS lift,
       format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS restore
     FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND conrelid = ANY ($1::regclass[])`,
    [tables],
  );
  const triggers = tables.map((table) => ({
    lift: `ALTER TABLE ${table} DISABLE TRIGGER USER`,
    restore: `ALTER TABLE ${table} ENABLE TRIGGER USER`,
  }));
  const rules = [...rows, ...triggers];
  return { lift: rules.map(({ lift }) => lift).join(';'), restore: rules.map(({ restore }) => restore).join(';') };
}
