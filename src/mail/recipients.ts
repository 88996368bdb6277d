import { grants } from '../auth/permissions.js';
import type { Transaction } from '../platform/database/database.js';

/**
 * Who hears of each account's billing: the owner of a personal account, or an organisation's members who may manage
 * it. An account with no such address is left out.
 */
export async function recipientsOf(tx: Transaction, accountIds: string[]): Promise<Map<string, string[]>> {
  const people = await tx.$queryRaw<{ accountId: string; email: string; permissions: string[] | null }[]>`
    SELECT id AS "accountId", email, NULL::text[] AS permissions FROM users
    WHERE id = ANY (${accountIds}::uuid[]) AND email IS NOT NULL
    UNION ALL
    SELECT org_id, email, permissions FROM memberships
    JOIN organisations ON organisations.id = org_id JOIN users ON users.id = user_id JOIN roles ON roles.key = role
    WHERE org_id = ANY (${accountIds}::uuid[]) AND email IS NOT NULL AND organisations.deleted_at IS NULL`;
  const recipients = new Map<string, string[]>();
  for (const { accountId, email, permissions } of people) {
    if (permissions && !grants(permissions, 'billing:manage')) continue;
    recipients.set(accountId, [...(recipients.get(accountId) ?? []), email]);
  }
  return recipients;
}
