import { Injectable } from '@nestjs/common';
import type { Prisma } from '../../generated/prisma/client.js';
import { freshDeadline } from '../../platform/batcher.js';
import { Database } from '../../platform/database/database.js';
import { notFound, Refusal } from '../../platform/errors.js';
import { isUuid } from '../../platform/http/fields.js';
import { readPage, type Page } from '../../platform/http/paging.js';
import { literally } from '../../platform/text.js';
import { Users } from '../users.js';
import { Admins } from './admins.js';
import {
  presentUser,
  WITH_ACCOUNTS,
  type UserAnswer,
  type UserChangeRequest,
  type UserQuery,
} from './directory.dto.js';

/** The operator's view of users. */
@Injectable()
export class Directory {
  constructor(
    private readonly database: Database,
    private readonly users: Users,
    private readonly admins: Admins,
  ) {}

  async list({ search, admin, clashing, ...page }: UserQuery): Promise<Page<UserAnswer>> {
    const where: Prisma.UserWhereInput = {
      isAdmin: admin,
      ...(clashing !== undefined && { clashingEmail: clashing ? { not: null } : null }),
      ...(search && { OR: await this.matching(search) }),
    };
    const { user: table } = this.database.prisma;
    return readPage(
      page,
      (position, take) =>
        table.findMany({ where: { ...where, position }, include: WITH_ACCOUNTS, orderBy: { position: 'desc' }, take }),
      (user) => user.position,
      presentUser,
    );
  }

  async find(id: string): Promise<UserAnswer> {
    const user = await this.database.prisma.user.findUnique({ where: { id }, include: WITH_ACCOUNTS });
    if (!user) throw notFound('customer');
    return presentUser(user);
  }

  async change(id: string, { admin, email }: UserChangeRequest): Promise<UserAnswer> {
    const before = await this.find(id);
    if (email !== undefined && email !== before.email) {
      const known = { ...before, externalId: before.userId };
      await this.users.update(known, { email, clashingEmail: null }, freshDeadline());
      if ((await this.find(id)).email !== email) throw new Refusal('identity_conflict', 'Another user has this email.');
    }
    if (admin !== undefined) await this.admins.set(id, admin);
    return this.find(id);
  }

  private async matching(search: string): Promise<Prisma.UserWhereInput[]> {
    const customer = await this.database.prisma.stripeCustomer.findUnique({ where: { customerId: search } });
    const id = customer?.accountId ?? (isUuid(search) ? search : undefined);
    const part = literally(search.normalize('NFKC').toLowerCase());
    return [{ email: { contains: part } }, { externalId: search }, ...(id ? [{ id }] : [])];
  }
}
