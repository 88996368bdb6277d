import type { Role } from '../../generated/prisma/client.js';
import type { Transaction } from '../../platform/database/database.js';
import { invalid } from '../../platform/errors.js';
import { suggestion } from '../../platform/text.js';
import { requireCovers, type OrgStanding } from '../org-access.js';

export const OWNER = 'owner';
export const MEMBER = 'member';

/** The named role, or else the default one, if the actor may grant it. It cannot change or go before the commit. */
export async function roleToGrant(tx: Transaction, standing: OrgStanding, key: string | undefined): Promise<Role> {
  await tx.$executeRaw`LOCK TABLE roles IN ROW SHARE MODE`;
  const role = await tx.role.findFirst({ where: key === undefined ? { isDefault: true } : { key } });
  if (!role) {
    const known = (await tx.role.findMany({ orderBy: { position: 'asc' } })).map((one) => one.key);
    throw invalid('role', `is not a known role; ${suggestion(key ?? '', known)}`);
  }
  requireCovers(standing, role);
  return role;
}
