import type { Transaction } from '../platform/database/database.js';
import { notFound } from '../platform/errors.js';

/** An organisation can be deleted after a request's subject was found. The transaction must hold the account's lock. */
export async function requireOpenAccount(tx: Transaction, accountId: string): Promise<void> {
  const deleted = await tx.organisation.count({ where: { id: accountId, deletedAt: { not: null } } });
  if (deleted > 0) throw notFound('organisation');
}
