import type { Transaction } from '../platform/database/database.js';
import type { Addresses } from '../platform/http/addresses.js';

/** The address of the billing page, opened on an account. */
export async function billingPageOf(tx: Transaction, addresses: Addresses, accountId: string): Promise<string> {
  const isOrg = (await tx.organisation.count({ where: { id: accountId } })) > 0;
  return `${addresses.publicUrl}/billing${isOrg ? `?org=${accountId}` : ''}`;
}
