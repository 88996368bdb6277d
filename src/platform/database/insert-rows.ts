import type { Transaction } from './database.js';

/**
 * `createMany` for thousands of rows, which Prisma is slow to compile. A field's column must be its name in snake
 * case. A field that no row has a value for is left to its default.
 */
export async function insertRows(tx: Transaction, table: string, rows: object[], onConflict = ''): Promise<void> {
  if (rows.length === 0) return;
  const records = rows as Record<string, unknown>[];
  const names = Object.keys(records[0] ?? {})
    .filter((field) => records.some((record) => record[field] != null))
    .map((field) => [field, field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)] as const);
  const plain = (value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);
  const json = records.map((record) => Object.fromEntries(names.map(([field, name]) => [name, plain(record[field])])));
  const columns = names.map(([, name]) => `"${name}"`).join(', ');
  await tx.$executeRawUnsafe(
    `INSERT INTO ${table} (${columns})
     SELECT ${columns} FROM json_populate_recordset(NULL::${table}, $1::json) ${onConflict}`,
    JSON.stringify(json),
  );
}
