type Value = string | number | bigint | boolean | null | undefined;

/** A time is given in milliseconds since 1970. */
type SqlType = 'uuid' | 'text' | 'bigint' | 'integer' | 'boolean' | 'timestamptz';

type Column<Row> = readonly [type: SqlType, read: (row: Row) => Value];

/** Sends many rows to one prepared statement, as one array parameter for each column. */
export class Columns<Row> {
  /** The column names, with commas. */
  readonly names: string;
  private readonly columns: Column<Row>[];

  constructor(columns: Record<string, Column<Row>>) {
    this.names = Object.keys(columns).join(', ');
    this.columns = Object.values(columns);
  }

  /** SQL for an upsert that replaces all columns but the first few, which are its key. */
  onConflictUpdate(keyLength: number): string {
    const names = this.names.split(', ');
    const assignments = names.slice(keyLength).map((name) => `${name} = excluded.${name}`);
    return `ON CONFLICT (${names.slice(0, keyLength).join(', ')}) DO UPDATE SET ${assignments.join(', ')}`;
  }

  get count(): number {
    return this.columns.length;
  }

  /** SQL for the rows as a table, with their numbers from 1 in `n`. `after` parameters come before these. */
  table(alias: string, after = 0): string {
    const parameters = this.columns.map(([type], index) => `$${after + index + 1}::${type}[]`);
    return `unnest(${parameters.join(', ')}) WITH ORDINALITY AS ${alias} (${this.names}, n)`;
  }

  values(rows: readonly Row[]): unknown[] {
    return this.columns.map(([type, read]) => {
      // Only text needs the driver's quoting, which costs several times as much as a join.
      if (type === 'text') return rows.map(read);
      const cells = rows.map(read);
      return `{${(type === 'timestamptz' ? isoTimes(cells) : cells).map((cell) => cell ?? 'NULL').join()}}`;
    });
  }
}

/** Most rows of a batch have the same time as the row before. */
function isoTimes(times: Value[]): Value[] {
  let text: Value;
  return times.map((ms, index) => {
    if (index === 0 || ms !== times[index - 1]) text = ms == null ? null : new Date(ms as number).toISOString();
    return text;
  });
}

/** SQL for a time as milliseconds since 1970. */
export function epochMs(time: string): string {
  return `round(date_part('epoch', ${time}) * 1000)`;
}

/** SQL for a join that looks up one row by its key. The limit keeps a plan made for a tiny table from reading it all. */
export function probe(table: string, condition: string): string {
  return `LATERAL (SELECT * FROM ${table} WHERE ${condition} LIMIT 1)`;
}

/** The driver gives a `bigint` column as text. */
export function bigOrNull(digits: string | null): bigint | null {
  return digits === null ? null : BigInt(digits);
}
