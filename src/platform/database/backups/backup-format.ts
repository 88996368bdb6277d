// A backup is text: a header, the rows of each table as COPY writes them, the sequences, and a checksum of all that.
// It has no schema. The header names the migrations that make one, so any PostgreSQL that runs the hub can load it.
import pg from 'pg';
import { z } from 'zod';

export const FIRST_LINE = '-- billing-hub backup, format 1';
export const END_OF_ROWS = '\\.';
export const LAST_LINE_START = '-- End of the backup. SHA-256: ';

export const headerSchema = z.object({
  version: z.string(),
  takenAt: z.iso.datetime(),
  mode: z.enum(['sandbox', 'test', 'live']),
  migrations: z.array(z.string()),
});
export type BackupHeader = z.output<typeof headerSchema>;

/** Values must read the same whatever the server's defaults, and no limit of the server's may cut the work short. */
export const SESSION_SQL = `
  SET TimeZone = 'UTC';
  SET DateStyle = ISO;
  SET IntervalStyle = postgres;
  SET extra_float_digits = 3;
  SET row_security = off;
  SET synchronous_commit = on;
  SELECT set_config(name, '0', false) FROM pg_settings
  WHERE name IN ('statement_timeout', 'lock_timeout', 'transaction_timeout', 'idle_in_transaction_session_timeout');`;

/** Names are quoted for SQL. */
export interface Relation {
  name: string;
  isSequence: boolean;
  columns: string[];
}

/** The tables and sequences in the hub's schema, without those of extensions. */
export async function relationsOf(client: pg.Client): Promise<Relation[]> {
  const { rows } = await client.query<Relation>(`
    SELECT relname AS name, relkind = 'S' AS "isSequence",
      ARRAY(SELECT attname::text FROM pg_attribute
            WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum) AS columns
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname = current_schema() AND relkind IN ('r', 'p', 'S') AND NOT relispartition
      AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
    ORDER BY relname`);
  return rows.map(({ name, isSequence, columns }) => ({
    name: pg.escapeIdentifier(name),
    isSequence,
    columns: columns.map(pg.escapeIdentifier),
  }));
}

export type Statement =
  | { kind: 'rows'; name: string; columns: string[] }
  | { kind: 'sequence'; name: string; value: string; isCalled: boolean };

export function formatStatement(statement: Statement): string {
  return statement.kind === 'rows'
    ? `COPY ${statement.name} (${statement.columns.join(', ')}) FROM stdin;`
    : `SELECT setval('${statement.name.replaceAll("'", "''")}', ${statement.value}, ${statement.isCalled});`;
}

const NAME = /"(?:[^"]|"")+"/g;
const SETVAL = /^SELECT setval\('(".+")', (-?\d+), (true|false)\);$/;

/** A restore runs only what `formatStatement` makes of this, and never a line of the file as it stands. */
export function parseStatement(line: string): Statement | undefined {
  const [, sequence, value, isCalled] = SETVAL.exec(line) ?? [];
  if (sequence && value) {
    return { kind: 'sequence', name: sequence.replaceAll("''", "'"), value, isCalled: isCalled === 'true' };
  }
  const [name, ...columns] = line.startsWith('COPY ') ? (line.match(NAME) ?? []) : [];
  return name ? { kind: 'rows', name, columns } : undefined;
}
