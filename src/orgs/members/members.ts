import { Injectable } from '@nestjs/common';
import { PERSONAL } from '../../accounts/subject-name.js';
import { Subjects } from '../../accounts/subjects.js';
import type { Role } from '../../generated/prisma/client.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { notFound } from '../../platform/errors.js';
import type { Subject } from '../../platform/http/call.js';
import { readPage, type Page, type PageRequest } from '../../platform/http/paging.js';
import { OrgAccess, requireCovers, userOf, type Actor, type OrgStanding } from '../org-access.js';
import type { DefaultAccountAnswer } from '../orgs.dto.js';
import { roleToGrant } from '../roles/role-lookup.js';
import { presentMember, type Member, type MemberAnswer, type Newcomer } from './members.dto.js';
import { Roster } from './roster.js';

/** What users and operators do with memberships. */
@Injectable()
export class Members {
  constructor(
    private readonly database: Database,
    private readonly access: OrgAccess,
    private readonly roster: Roster,
    private readonly subjects: Subjects,
  ) {}

  async list(actor: Actor, idOrSlug: string, page: PageRequest): Promise<Page<MemberAnswer>> {
    const { org } = await this.access.read(actor, idOrSlug);
    const { membership } = this.database.prisma;
    const query = { include: { user: true }, orderBy: { position: 'desc' } } as const;
    return readPage(
      page,
      (position, take) => membership.findMany({ ...query, where: { orgId: org.id, position }, take }),
      (member) => member.position,
      presentMember,
    );
  }

  async add(actor: Actor, idOrSlug: string, { email, role: roleKey }: Newcomer): Promise<MemberAnswer> {
    // Before the user is looked up, since that creates an unknown one.
    const { org } = await this.access.read(actor, idOrSlug, 'members:manage');
    const userId = userOf(await this.subjects.resolve({ email, orgId: PERSONAL }));
    return this.access.write(actor, org.id, 'members:manage', async (tx, standing) => {
      const role = await roleToGrant(tx, standing, roleKey);
      await this.roster.requirePlaceFor(tx, org.id, email);
      return presentMember(await this.roster.enter(tx, standing, userId, role.key));
    });
  }

  assign(actor: Actor, idOrSlug: string, userId: string, roleKey: string): Promise<MemberAnswer> {
    return this.access.write(actor, idOrSlug, 'members:manage', async (tx, standing) => {
      const member = await memberToChange(tx, standing, userId);
      return presentMember(await this.roster.assign(tx, standing, member, await roleToGrant(tx, standing, roleKey)));
    });
  }

  /** Removing oneself is leaving, which needs no permission. */
  remove(actor: Actor, idOrSlug: string, userId: string): Promise<MemberAnswer> {
    const isLeaving = typeof actor === 'object' && actor.userId === userId;
    return this.access.write(actor, idOrSlug, isLeaving ? null : 'members:manage', async (tx, standing) => {
      const member = await memberToChange(tx, standing, userId);
      await this.roster.strike(tx, standing, member);
      return presentMember(member);
    });
  }

  /** Makes the subject's account the one that applies when a call names none. */
  async makeDefault(subject: Subject): Promise<DefaultAccountAnswer> {
    const where = { id: userOf(subject) };
    if (!subject.membership) {
      await this.database.prisma.user.update({ where, data: { defaultOrgId: null } });
      return { orgId: PERSONAL };
    }
    return this.access.write(subject, subject.accountId, null, async (tx, { org }) => {
      await tx.user.update({ where, data: { defaultOrgId: org.id } });
      return { orgId: org.id };
    });
  }
}

async function memberToChange(
  tx: Transaction,
  standing: OrgStanding,
  userId: string,
): Promise<Member & { role: Role }> {
  const where = { orgId_userId: { orgId: standing.org.id, userId } };
  const member = await tx.membership.findUnique({ where, include: { user: true, role: true } });
  if (!member) throw notFound('member');
  requireCovers(standing, member.role);
  return member;
}
