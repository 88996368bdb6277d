import type { Transaction } from './database.js';

type LockName = 'admins' | 'catalog' | 'event-relay' | 'import' | 'sandbox-store' | `trial:${string}`;

/** Transactions that lock the same name take turns, across all processes. */
export async function lockName(tx: Transaction, name: LockName): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}
