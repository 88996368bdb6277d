import { randomBytes, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../../accounts/account-locks.js';
import { hashOf } from '../../auth/key-secrets.js';
import { Outbox } from '../../events/outbox.js';
import type { Invitation } from '../../generated/prisma/client.js';
import { Clock, DAY_MS, isoTime } from '../../platform/clock.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { notFound, Refusal } from '../../platform/errors.js';
import { Addresses } from '../../platform/http/addresses.js';
import type { Subject } from '../../platform/http/call.js';
import { readPage, type Page, type PageRequest } from '../../platform/http/paging.js';
import type { Newcomer } from '../members/members.dto.js';
import { Roster } from '../members/roster.js';
import { OrgAccess, requireCovers, userOf, type OrgStanding } from '../org-access.js';
import { OrgDirectory } from '../org-directory.js';
import type { OrgDetail } from '../orgs.dto.js';
import { roleToGrant } from '../roles/role-lookup.js';
import { InvitationNotices } from './invitation-notices.js';
import { presentInvitation } from './invitations.dto.js';
import type { InvitationAnswer, InvitationPreview, InvitationWithToken } from './invitations.dto.js';

const LIFE_MS = 7 * DAY_MS;
const MOST_PENDING = 500;

/** An invitation works once, for its address. It reserves no seat. */
@Injectable()
export class Invitations {
  constructor(
    private readonly database: Database,
    private readonly locks: AccountLocks,
    private readonly access: OrgAccess,
    private readonly directory: OrgDirectory,
    private readonly roster: Roster,
    private readonly notices: InvitationNotices,
    private readonly outbox: Outbox,
    private readonly addresses: Addresses,
    private readonly clock: Clock,
  ) {}

  invite(subject: Subject, idOrSlug: string, { email, role: roleKey }: Newcomer): Promise<InvitationWithToken> {
    return this.access.write(subject, idOrSlug, 'members:invite', async (tx, standing) => {
      const { org, actorId } = standing;
      const role = await roleToGrant(tx, standing, roleKey);
      await this.roster.requirePlaceFor(tx, org.id, email);
      const createdAt = this.clock.now();
      await this.makeWay(tx, standing, email, createdAt);

      const token = `inv_${randomBytes(24).toString('hex')}`;
      const expiresAt = new Date(createdAt.getTime() + LIFE_MS);
      const terms = { orgId: org.id, email, roleKey: role.key, invitedBy: actorId, createdAt, expiresAt };
      const invitation = await tx.invitation.create({ data: { id: randomUUID(), tokenHash: hashOf(token), ...terms } });
      const data = { invitationId: invitation.id, email, role: role.key, expiresAt: isoTime(expiresAt), actorId };
      await this.outbox.append(tx, org.id, { type: 'org.member_invited', data });

      // A browser keeps the fragment to itself, so the token reaches no server's log.
      const url = `${this.addresses.publicUrl}/billing#invitation=${token}`;
      const inviter = await tx.user.findUniqueOrThrow({ where: { id: userOf(subject) } });
      const names = { orgName: org.name, roleName: role.name, inviterEmail: inviter.email };
      await this.notices.send(tx, { ...names, email, url, expiresAt });
      return { ...presentInvitation(invitation), token, url };
    });
  }

  async list(subject: Subject, idOrSlug: string, page: PageRequest): Promise<Page<InvitationAnswer>> {
    // A key that names only the organisation may read all of it.
    const { org } = await this.access.read(subject, idOrSlug, subject.userId === null ? null : 'members:invite');
    const pending = { orgId: org.id, expiresAt: { gt: this.clock.now() } };
    const { invitation } = this.database.prisma;
    return readPage(
      page,
      (position, take) => invitation.findMany({ where: { ...pending, position }, orderBy: { position: 'desc' }, take }),
      (row) => row.position,
      presentInvitation,
    );
  }

  revoke(subject: Subject, idOrSlug: string, id: string): Promise<InvitationAnswer> {
    return this.access.write(subject, idOrSlug, 'members:invite', async (tx, standing) => {
      const invitation = await this.withdraw(tx, standing, { id });
      if (!invitation) throw notFound('invitation');
      return presentInvitation(invitation);
    });
  }

  /** It tells no more than the mail with the token did. */
  async preview(token: string): Promise<InvitationPreview> {
    const { prisma } = this.database;
    const invitation = await this.pending(prisma, token);
    const org = await prisma.organisation.findUniqueOrThrow({ where: { id: invitation.orgId } });
    const role = await prisma.role.findUniqueOrThrow({ where: { key: invitation.roleKey } });
    const inviter = invitation.invitedBy ? await prisma.user.findUnique({ where: { id: invitation.invitedBy } }) : null;
    const names = { orgName: org.name, roleName: role.name, inviterEmail: inviter?.email ?? null };
    return { ...presentInvitation(invitation), ...names };
  }

  async accept(userId: string, token: string): Promise<OrgDetail> {
    const { orgId } = await this.pending(this.database.prisma, token);
    return this.locks.hold(orgId, async (tx) => {
      const { email, roleKey } = await this.pending(tx, token);
      const user = await tx.user.findUniqueOrThrow({ where: { id: userId } });
      if (user.email !== email) throw new Refusal('forbidden', 'This invitation is for another email address.');
      await this.roster.requirePlaceFor(tx, orgId, email);
      const org = await tx.organisation.findUniqueOrThrow({ where: { id: orgId } });
      await this.roster.enter(tx, { org, actorId: userId }, userId, roleKey);
      return this.directory.detail(tx, { org, role: roleKey });
    });
  }

  private async pending(tx: Transaction, token: string): Promise<Invitation> {
    const invitation = await tx.invitation.findUnique({ where: { tokenHash: hashOf(token) } });
    if (invitation && invitation.expiresAt > this.clock.now()) return invitation;
    const fate = invitation ? 'has expired' : 'is unknown, or was used, revoked or replaced';
    throw new Refusal('not_found', `This invitation ${fate}. Ask for a new one.`);
  }

  /** A new invitation replaces the last one to its address. */
  private async makeWay(tx: Transaction, standing: OrgStanding, email: string, now: Date): Promise<void> {
    const orgId = standing.org.id;
    await tx.invitation.deleteMany({ where: { orgId, expiresAt: { lte: now } } });
    await this.withdraw(tx, standing, { email });
    if ((await tx.invitation.count({ where: { orgId } })) < MOST_PENDING) return;
    throw new Refusal('conflict', `The organisation has ${MOST_PENDING} open invitations. Revoke some first.`);
  }

  private async withdraw(
    tx: Transaction,
    standing: OrgStanding,
    which: { id: string } | { email: string },
  ): Promise<Invitation | null> {
    const invitation = await tx.invitation.findFirst({
      where: { ...which, orgId: standing.org.id },
      include: { role: true },
    });
    if (!invitation) return null;
    requireCovers(standing, invitation.role);
    await tx.invitation.deleteMany({ where: { id: invitation.id } });
    return invitation;
  }
}
