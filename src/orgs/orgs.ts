import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import { Outbox } from '../events/outbox.js';
import { Prisma, type Organisation } from '../generated/prisma/client.js';
import { Clock } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { Refusal } from '../platform/errors.js';
import { Addresses } from '../platform/http/addresses.js';
import { Turns } from '../platform/turns.js';
import { deletionObstacles } from './deletion-obstacles.js';
import { Roster } from './members/roster.js';
import { OrgAccess, type Actor } from './org-access.js';
import { OrgDirectory } from './org-directory.js';
import type { OrgChange, OrgDetail, OrgRequest } from './orgs.dto.js';
import { OWNER } from './roles/role-lookup.js';
import { slugsFor } from './slugs.js';

/** Makes, renames and deletes organisations. */
@Injectable()
export class Orgs {
  private readonly creations = new Turns();

  constructor(
    private readonly database: Database,
    private readonly access: OrgAccess,
    private readonly directory: OrgDirectory,
    private readonly roster: Roster,
    private readonly catalogs: Catalogs,
    private readonly outbox: Outbox,
    private readonly addresses: Addresses,
    private readonly clock: Clock,
  ) {}

  /** `actorId` is the owner, or null for an operator, whom `orgsPerUser` does not bind. */
  create(ownerId: string, actorId: string | null, request: OrgRequest): Promise<OrgDetail> {
    return this.creations.take(ownerId, () =>
      this.database.transaction(async (tx) => {
        if (actorId !== null) await this.requireAllowance(tx, actorId);
        const org = await this.insert(tx, request, actorId);
        await this.outbox.append(tx, org.id, { type: 'org.created', data: { actorId } });
        await this.roster.enter(tx, { org, actorId }, ownerId, OWNER);
        return this.directory.detail(tx, { org, role: OWNER });
      }),
    );
  }

  change(actor: Actor, idOrSlug: string, change: OrgChange): Promise<OrgDetail> {
    return this.access.write(actor, idOrSlug, 'org:update', async (tx, standing) => {
      const { org: before, actorId, role } = standing;
      const { name = before.name, slug = before.slug } = change;
      if (name === before.name && slug === before.slug) return this.directory.detail(tx, standing);
      const org = await tx.organisation
        .update({ where: { id: before.id }, data: { name, slug } })
        .catch((error: unknown) => {
          throw error instanceof Prisma.PrismaClientKnownRequestError && error.code === 'P2002'
            ? slugTaken(slug)
            : error;
        });
      const previous = { name: before.name, slug: before.slug };
      await this.outbox.append(tx, org.id, { type: 'org.updated', data: { previous, actorId } });
      return this.directory.detail(tx, { org, role });
    });
  }

  /** The row and its account stay, since the ledger and the events point at them. */
  remove(actor: Actor, idOrSlug: string): Promise<OrgDetail> {
    return this.access.write(actor, idOrSlug, 'org:delete', async (tx, { org, actorId }) => {
      const now = this.clock.now();
      const obstacles = await deletionObstacles(tx, org.id, now);
      if (obstacles.length > 0) {
        throw new Refusal('conflict', `The organisation cannot be deleted while it has ${obstacles.join(' and ')}.`);
      }
      await tx.invitation.deleteMany({ where: { orgId: org.id } });
      await tx.membership.deleteMany({ where: { orgId: org.id } });
      await tx.organisation.update({ where: { id: org.id }, data: { deletedAt: now } });
      await this.outbox.append(tx, org.id, { type: 'org.deleted', data: { actorId } });
      return this.directory.detail(tx, { org, role: null });
    });
  }

  /** It counts what the user made, not what they own, or handing one over would earn another free allowance. */
  private async requireAllowance(tx: Transaction, userId: string): Promise<void> {
    // The user's row and not the account's: a change of email locks both, in that order.
    const [user] = await tx.$queryRaw<{ is_admin: boolean }[]>`
      SELECT is_admin FROM users WHERE id = ${userId}::uuid FOR NO KEY UPDATE`;
    const limit = this.catalogs.current.orgsPerUser;
    const usage = await tx.organisation.count({ where: { createdBy: userId, deletedAt: null } });
    if (usage < limit || user?.is_admin) return;
    const message = `The limit of organisations that one user may create is ${limit}. A deleted one does not count.`;
    throw new Refusal('limit_exceeded', message, { upgradeUrl: `${this.addresses.publicUrl}/billing`, limit, usage });
  }

  private async insert(tx: Transaction, request: OrgRequest, createdBy: string | null): Promise<Organisation> {
    const shared = { id: randomUUID(), createdAt: this.clock.now() };
    await tx.account.createMany({ data: shared });
    const { name } = request;
    for (const slug of request.slug === undefined ? slugsFor(name) : [request.slug]) {
      const data = { ...shared, name, slug, createdBy };
      const [org] = await tx.organisation.createManyAndReturn({ data, skipDuplicates: true });
      if (org) return org;
    }
    throw slugTaken(request.slug ?? name);
  }
}

function slugTaken(slug: string): Refusal {
  return new Refusal('conflict', `Another organisation has the slug "${slug}".`);
}
