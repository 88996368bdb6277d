import { randomUUID } from 'node:crypto';
import pg from 'pg';

export async function connect(url) {
  const client = new pg.Client({ connectionString: url });
  client.on('error', () => undefined);
  await client.connect();
  return client;
}

export async function query(url, sql, values?) {
  const client = await connect(url);
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

/** Gives the address of a new database, which is empty unless it is a copy of another. */
export async function createDatabase(copyOf = 'template1') {
  const url = new URL(process.env.TEST_DATABASE_URL);
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await query(url.href, `CREATE DATABASE ${name} TEMPLATE ${copyOf}`);
  url.pathname = `/${name}`;
  return url.href;
}

export async function dropDatabase(url) {
  await query(process.env.TEST_DATABASE_URL, `DROP DATABASE ${new URL(url).pathname.slice(1)} WITH (FORCE)`);
}
