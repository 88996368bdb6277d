import { connect } from './database.js';

/** Runs `work` while another connection holds the users' accounts, as a slow transaction elsewhere would. */
export async function whileLocked(hub, users, work) {
  const ids = await Promise.all(users.map((user) => user.accountId()));
  const client = await connect(hub.env.DATABASE_URL);
  try {
    await client.query('BEGIN');
    await client.query('SELECT FROM accounts WHERE id = ANY ($1) FOR NO KEY UPDATE', [ids]);
    return await work();
  } finally {
    await client.end();
  }
}
