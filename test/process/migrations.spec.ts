import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { migrate } from '../../src/platform/database/migrate.js';
import { createDatabase, dropDatabase, query } from '../support/database.js';
import { times } from '../support/hub.js';
import { ROOT } from '../support/process.js';

const SQL_TYPES = {
  String: 'text',
  Int: 'int4',
  BigInt: 'int8',
  Boolean: 'bool',
  Float: 'float8',
  Decimal: 'numeric',
  DateTime: 'timestamp',
  Json: 'jsonb',
  Bytes: 'bytea',
  SmallInt: 'int2',
};

let url;
beforeAll(async () => {
  url = await createDatabase();
  await times(3, () => migrate(url));
});
afterAll(() => dropDatabase(url));

/** The generated client does not say which fields are optional, so this reads the models' own text. */
function modelColumns() {
  const folder = join(ROOT, 'prisma/models');
  const text = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
  return [...text.join('\n').matchAll(/^model (\w+) \{$(.*?)^\}/gms)].flatMap(([, model, body]) => {
    const table = /@@map\("(\w+)"\)/.exec(body)?.[1] ?? model;
    const fields = [...body.matchAll(/^ +(\w+) +(\w+)(\?|\[\])?(.*)/gm)].filter(([, , type]) => type in SQL_TYPES);
    return fields.map(([, field, type, mark, attributes]) => {
      const column = /@map\("(\w+)"\)/.exec(attributes)?.[1] ?? field;
      const native = /@db\.(\w+)/.exec(attributes)?.[1];
      const sqlType = native === 'Json' ? 'json' : (SQL_TYPES[native ?? type] ?? native.toLowerCase());
      return `${table}.${column} ${mark === '[]' ? '_' : ''}${sqlType} ${mark === '?' ? 'null' : 'not null'}`;
    });
  });
}

test('the models and the migrations agree on tables, columns, types and nullability', async () => {
  const rows = await query(
    url,
    `SELECT format('%s.%s %s %s', table_name, column_name, udt_name,
                   CASE is_nullable WHEN 'YES' THEN 'null' ELSE 'not null' END) AS line
     FROM information_schema.columns WHERE table_schema = 'public' AND table_name <> '_prisma_migrations'
       AND table_name NOT IN (SELECT table_name FROM information_schema.views WHERE table_schema = 'public')`,
  );
  expect(modelColumns().sort()).toEqual(rows.map(({ line }) => line).sort());
});

test('processes that start together apply each migration once', async () => {
  const rows = await query(url, 'SELECT migration_name FROM _prisma_migrations ORDER BY 1');
  const folders = readdirSync(join(ROOT, 'prisma/migrations')).filter((name) => !name.endsWith('.toml'));
  expect(rows.map((row) => row.migration_name)).toEqual(folders.sort());
});

test('a database that a newer hub has migrated is refused', async () => {
  await query(
    url,
    "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('x', 'x', '9_later', now())",
  );
  await expect(migrate(url)).rejects.toThrow('9_later, so a newer billing-hub');
});
