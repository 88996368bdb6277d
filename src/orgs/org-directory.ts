import { Injectable } from '@nestjs/common';
import type { Organisation, Prisma } from '../generated/prisma/client.js';
import { isoTime } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import type { Subject } from '../platform/http/call.js';
import { isUuid } from '../platform/http/fields.js';
import { readPage, type Page, type PageRequest } from '../platform/http/paging.js';
import { literally } from '../platform/text.js';
import { MemberCaps } from '../subscriptions/member-caps.js';
import { OrgAccess, type Actor, type OrgStanding } from './org-access.js';
import type { OrgAnswer, OrgDetail, OrgSearch } from './orgs.dto.js';

/** Finds and presents organisations. */
@Injectable()
export class OrgDirectory {
  constructor(
    private readonly database: Database,
    private readonly access: OrgAccess,
    private readonly caps: MemberCaps,
  ) {}

  async find(actor: Actor, idOrSlug: string): Promise<OrgDetail> {
    return this.detail(this.database.prisma, await this.access.read(actor, idOrSlug));
  }

  async detail(tx: Transaction, { org, role }: Pick<OrgStanding, 'org' | 'role'>): Promise<OrgDetail> {
    const memberCount = await tx.membership.count({ where: { orgId: org.id } });
    return { ...present(org, memberCount, role), memberLimit: (await this.caps.of(tx, org.id)) ?? -1 };
  }

  listFor({ userId, accountId }: Subject, page: PageRequest): Promise<Page<OrgAnswer>> {
    return this.list(userId === null ? { id: accountId } : { members: { some: { userId } } }, page, userId);
  }

  search({ search, memberEmail, ...page }: OrgSearch): Promise<Page<OrgAnswer>> {
    const members = memberEmail === undefined ? undefined : { some: { user: { email: memberEmail } } };
    return this.list({ members, OR: search === undefined ? undefined : matching(search) }, page, null);
  }

  private list(
    where: Prisma.OrganisationWhereInput,
    page: PageRequest,
    userId: string | null,
  ): Promise<Page<OrgAnswer>> {
    const { organisation, membership } = this.database.prisma;
    return readPage(
      page,
      async (position, take) => {
        const orgs = await organisation.findMany({
          where: { ...where, position, deletedAt: null },
          include: { members: { where: { userId: { in: userId === null ? [] : [userId] } } } },
          orderBy: { position: 'desc' },
          take,
        });
        // Prisma's own count of a relation would group the whole table.
        const orgId = { in: orgs.map(({ id }) => id) };
        const groups = await membership.groupBy({ by: 'orgId', where: { orgId }, _count: true });
        const counts = new Map(groups.map((group) => [group.orgId, group._count]));
        return orgs.map((org) => ({ ...org, memberCount: counts.get(org.id) ?? 0 }));
      },
      (org) => org.position,
      (org) => present(org, org.memberCount, org.members[0]?.roleKey ?? null),
    );
  }
}

function matching(search: string): Prisma.OrganisationWhereInput[] {
  const part = { contains: literally(search), mode: 'insensitive' } as const;
  const byId = isUuid(search) ? [{ id: search.toLowerCase() }] : [];
  return [...byId, { name: part }, { slug: part }, { members: { some: { user: { email: part } } } }];
}

function present({ id, name, slug, createdAt }: Organisation, memberCount: number, role: string | null): OrgAnswer {
  return { id, name, slug, memberCount, role, createdAt: isoTime(createdAt) };
}
