import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import pg from 'pg';
import { messageOf, SetupError } from '../errors.js';
import { packageFile } from '../package-files.js';

/** The advisory lock that Prisma's own CLI takes, so that the two exclude each other. */
const MIGRATION_LOCK = 72707369;
const OLDEST_SERVER_VERSION = 150000;

// The table of `prisma migrate`, which is not used here because its engine is a separate download.
export const HISTORY_TABLE_SQL = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
    migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0
  )`;

/** Applies the missing migrations, each in one transaction. Any number of processes may call it at once. */
export async function migrate(databaseUrl: string): Promise<void> {
  const client = await connect(databaseUrl);
  try {
    await lockMigrations(client);
    await client.query(HISTORY_TABLE_SQL);
    const applied = await appliedMigrations(client);
    const known = knownMigrations();
    const unknown = applied.find((name) => !known.includes(name));
    if (unknown) {
      throw new SetupError(`The database has the migration ${unknown}, so a newer billing-hub or another app uses it.`);
    }
    for (const name of known.filter((one) => !applied.includes(one))) {
      await client.query('BEGIN');
      await applyMigration(client, name);
      await client.query('COMMIT');
    }
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    throw new SetupError(
      `Cannot migrate the database (DATABASE_URL): ${error.message}. The hub needs a database that its user owns, and that no other app uses.`,
    );
  } finally {
    await client.end();
  }
}

export async function connect(databaseUrl: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString: databaseUrl, connectionTimeoutMillis: 10_000 });
  client.on('error', () => undefined);
  await client.connect().catch((error: unknown) => {
    throw new SetupError(`Cannot connect to PostgreSQL (DATABASE_URL): ${messageOf(error)}`);
  });
  return client;
}

/** Keeps every other process from migrating, until the session ends or unlocks. */
export async function lockMigrations(client: pg.Client): Promise<void> {
  await requireSuitableServer(client);
  await client.query('SELECT pg_advisory_lock($1)', [MIGRATION_LOCK]);
}

export function knownMigrations(): string[] {
  return readdirSync(packageFile('prisma/migrations'))
    .filter((name) => /^\d+_/.test(name))
    .sort();
}

export async function appliedMigrations(client: pg.Client): Promise<string[]> {
  const { rows } = await client.query<{ migration_name: string }>(
    'SELECT migration_name FROM _prisma_migrations WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL',
  );
  return rows.map((row) => row.migration_name).sort();
}

async function requireSuitableServer(client: pg.Client): Promise<void> {
  const { rowCount } = await client.query(
    "SELECT WHERE current_setting('server_version_num')::int >= $1 AND current_setting('server_encoding') = 'UTF8'",
    [OLDEST_SERVER_VERSION],
  );
  if (!rowCount) throw new SetupError('DATABASE_URL must name a UTF8 database on PostgreSQL 15 or newer.');
}

export async function applyMigration(client: pg.Client, name: string): Promise<void> {
  const sql = readFileSync(packageFile(`prisma/migrations/${name}/migration.sql`), 'utf8');
  await client.query(sql);
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, clock_timestamp(), 1)`,
    [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
  );
}
