import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../accounts/account-locks.js';
import { grants, requirePermission } from '../auth/permissions.js';
import type { Organisation, Role } from '../generated/prisma/client.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { notFound, Refusal } from '../platform/errors.js';
import type { Subject } from '../platform/http/call.js';
import { isUuid } from '../platform/http/fields.js';
import type { Permission } from '../platform/http/route.js';
import { isSlug } from './slugs.js';

export const OPERATOR = 'operator';

/** Whoever acts on an organisation. An operator needs no membership and has every permission. */
export type Actor = Subject | typeof OPERATOR;

/** An actor's place in one organisation. */
export interface OrgStanding {
  org: Organisation;
  /** Null for an operator, and for a key that names only the organisation. So is the role. */
  actorId: string | null;
  role: string | null;
  permissions: string[];
}

/** Decides who may see and change an organisation. To anyone outside it, it does not exist. */
@Injectable()
export class OrgAccess {
  constructor(
    private readonly database: Database,
    private readonly locks: AccountLocks,
  ) {}

  /** Without a permission, any member may. */
  read(actor: Actor, idOrSlug: string, permission: Permission | null = null): Promise<OrgStanding> {
    return standingOf(this.database.prisma, actor, idOrSlug, permission);
  }

  /** Checks again under the lock, so that nobody acts on a role that a request just ahead has taken away. */
  async write<Result>(
    actor: Actor,
    idOrSlug: string,
    permission: Permission | null,
    work: (tx: Transaction, standing: OrgStanding) => Promise<Result>,
  ): Promise<Result> {
    const { org } = await this.read(actor, idOrSlug, permission);
    return this.locks.hold(org.id, async (tx) => work(tx, await standingOf(tx, actor, org.id, permission)));
  }
}

export function userOf({ userId }: Subject): string {
  if (userId === null) throw new Refusal('forbidden', 'This needs a named user.');
  return userId;
}

/** Nobody grants, changes or removes a role that has a permission they lack. */
export function requireCovers({ permissions }: OrgStanding, role: Role): void {
  const lacking = role.permissions.find((permission) => !grants(permissions, permission));
  if (lacking === undefined) return;
  throw new Refusal('forbidden', `The role "${role.key}" has the permission ${lacking}, which the user lacks.`);
}

async function standingOf(
  tx: Transaction,
  actor: Actor,
  idOrSlug: string,
  permission: Permission | null,
): Promise<OrgStanding> {
  const org = await findOrg(tx, idOrSlug.toLowerCase());
  if (!org) throw notFound('organisation');
  if (actor === OPERATOR) return { org, actorId: null, role: null, permissions: ['*'] };

  const { userId } = actor;
  const where = userId !== null && { orgId_userId: { orgId: org.id, userId } };
  const role = where ? await tx.membership.findUnique({ where }).role() : null;
  if (userId === null ? actor.accountId !== org.id : !role) throw notFound('organisation');
  const membership = role && { role: role.key, permissions: role.permissions };
  if (permission) requirePermission({ ...actor, membership }, permission);
  return { org, actorId: userId, role: null, permissions: [], ...membership };
}

async function findOrg(tx: Transaction, name: string): Promise<Organisation | null> {
  if (!isUuid(name) && !isSlug(name)) return null;
  return tx.organisation.findFirst({ where: { ...(isUuid(name) ? { id: name } : { slug: name }), deletedAt: null } });
}
