import { Injectable } from '@nestjs/common';
import type { Role } from '../../generated/prisma/client.js';
import { Clock } from '../../platform/clock.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { invalid, notFound, Refusal } from '../../platform/errors.js';
import { readPage, type Page, type PageRequest } from '../../platform/http/paging.js';
import { MEMBER } from './role-lookup.js';
import { presentRole, ROLE_KEY, type RoleAnswer, type RoleChange, type RoleRequest } from './roles.dto.js';

/** The roles that all organisations share. Nothing caches them, so a change applies to the next request. */
@Injectable()
export class Roles {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  list(page: PageRequest): Promise<Page<RoleAnswer>> {
    const { role } = this.database.prisma;
    return readPage(
      page,
      (position, take) => role.findMany({ where: { position }, orderBy: { position: 'desc' }, take }),
      (row) => row.position,
      presentRole,
    );
  }

  async find(key: string): Promise<RoleAnswer> {
    return presentRole(await roleOf(this.database.prisma, key));
  }

  create({ key, name = key, description, permissions, isDefault }: RoleRequest): Promise<RoleAnswer> {
    return this.alone(async (tx) => {
      const { count } = await tx.role.createMany({
        data: { key, name, description, permissions },
        skipDuplicates: true,
      });
      if (count === 0) throw new Refusal('conflict', `The role "${key}" exists already.`);
      if (isDefault) await makeDefault(tx, key);
      return roleOf(tx, key);
    });
  }

  change(key: string, { isDefault, name, description, permissions }: RoleChange): Promise<RoleAnswer> {
    return this.alone(async (tx) => {
      const role = await roleOf(tx, key);
      if ((name ?? description ?? permissions) !== undefined) {
        requireCustom(role);
        await tx.role.update({ where: { key: role.key }, data: { name, description, permissions } });
      }
      if (isDefault) await makeDefault(tx, role.key);
      else if (isDefault === false && role.isDefault) {
        if (role.key === MEMBER) throw invalid('isDefault', 'must be true for one role; set it on another instead');
        await makeDefault(tx, MEMBER);
      }
      return roleOf(tx, key);
    });
  }

  remove(key: string): Promise<RoleAnswer> {
    return this.alone(async (tx) => {
      const role = await roleOf(tx, key);
      requireCustom(role);
      if (role.isDefault) throw new Refusal('conflict', 'This is the default role. Make another the default first.');
      const where = { roleKey: role.key };
      await tx.invitation.deleteMany({ where: { ...where, expiresAt: { lte: this.clock.now() } } });
      const members = await tx.membership.count({ where });
      const invitations = await tx.invitation.count({ where });
      if (members + invitations > 0) {
        throw new Refusal('conflict', `The role is in use (members: ${members}, open invitations: ${invitations}).`);
      }
      return tx.role.delete({ where: { key: role.key } });
    });
  }

  /** Waits for other changes to roles, and for whoever is granting one. Readers do not wait. */
  private alone(work: (tx: Transaction) => Promise<Role>): Promise<RoleAnswer> {
    return this.database.transaction(async (tx) => {
      await tx.$executeRaw`LOCK TABLE roles IN EXCLUSIVE MODE`;
      return presentRole(await work(tx));
    });
  }
}

async function roleOf(tx: Transaction, given: string): Promise<Role> {
  const key = given.toLowerCase();
  const role = ROLE_KEY.test(key) ? await tx.role.findUnique({ where: { key } }) : null;
  if (!role) throw notFound('role');
  return role;
}

function requireCustom({ key, isBuiltIn }: Role): void {
  if (isBuiltIn) throw new Refusal('conflict', `The role "${key}" is built in, and cannot be changed or deleted.`);
}

async function makeDefault(tx: Transaction, key: string): Promise<void> {
  await tx.role.updateMany({ where: { isDefault: true }, data: { isDefault: false } });
  await tx.role.update({ where: { key }, data: { isDefault: true } });
}
