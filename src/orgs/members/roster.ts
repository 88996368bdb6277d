import { Injectable } from '@nestjs/common';
import { grants } from '../../auth/permissions.js';
import type { EventData } from '../../events/event-types.js';
import { Outbox } from '../../events/outbox.js';
import type { Role } from '../../generated/prisma/client.js';
import { Clock } from '../../platform/clock.js';
import type { Transaction } from '../../platform/database/database.js';
import { invalid, Refusal } from '../../platform/errors.js';
import { MemberCaps } from '../../subscriptions/member-caps.js';
import type { OrgStanding } from '../org-access.js';
import { OWNER } from '../roles/role-lookup.js';
import type { Member } from './members.dto.js';

type Act = Pick<OrgStanding, 'org' | 'actorId'>;

/** Every change to a membership, with the rules that bind operators too. The transaction holds the organisation's lock. */
@Injectable()
export class Roster {
  constructor(
    private readonly caps: MemberCaps,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  async requirePlaceFor(tx: Transaction, orgId: string, email: string): Promise<void> {
    if (await tx.membership.findFirst({ where: { orgId, user: { email } } })) {
      throw new Refusal('conflict', `${email} is a member already.`);
    }
    await this.caps.requireRoom(tx, orgId);
  }

  async enter(tx: Transaction, { org, actorId }: Act, userId: string, roleKey: string): Promise<Member> {
    const data = { orgId: org.id, userId, roleKey, createdAt: this.clock.now() };
    const [member] = await tx.membership.createManyAndReturn({ data, include: { user: true }, skipDuplicates: true });
    if (!member) throw new Refusal('conflict', 'The user is a member already.');
    await this.dropInvitationTo(tx, member);
    await this.outbox.append(tx, org.id, { type: 'org.member_added', data: eventDataOf(member, actorId) });
    return member;
  }

  async assign(tx: Transaction, { org, actorId }: Act, before: Member, role: Role): Promise<Member> {
    if (role.key === before.roleKey) return before;
    await requireAnotherOwner(tx, before);
    await tx.membership.updateMany({ where: { orgId: org.id, userId: before.userId }, data: { roleKey: role.key } });
    await this.dropInvitationsFrom(tx, before, role.permissions);
    const member = { ...before, roleKey: role.key };
    const data = { ...eventDataOf(member, actorId), previousRole: before.roleKey };
    await this.outbox.append(tx, org.id, { type: 'org.member_updated', data });
    return member;
  }

  /** The database resets the user's default account. */
  async strike(tx: Transaction, { org, actorId }: Act, member: Member): Promise<void> {
    await requireAnotherOwner(tx, member);
    await tx.membership.deleteMany({ where: { orgId: org.id, userId: member.userId } });
    await this.dropInvitationTo(tx, member);
    await this.dropInvitationsFrom(tx, member, []);
    await this.outbox.append(tx, org.id, { type: 'org.member_removed', data: eventDataOf(member, actorId) });
  }

  private async dropInvitationTo(tx: Transaction, { orgId, user: { email } }: Member): Promise<void> {
    if (email !== null) await tx.invitation.deleteMany({ where: { orgId, email } });
  }

  /** Those that the member could no longer make. One to a second address of their own would bring the role back. */
  private async dropInvitationsFrom(tx: Transaction, { orgId, userId }: Member, kept: string[]): Promise<void> {
    const sent = await tx.invitation.findMany({ where: { orgId, invitedBy: userId }, include: { role: true } });
    const beyond = sent.filter(
      ({ role }) => !['members:invite', ...role.permissions].every((one) => grants(kept, one)),
    );
    await tx.invitation.deleteMany({ where: { id: { in: beyond.map(({ id }) => id) } } });
  }
}

async function requireAnotherOwner(tx: Transaction, { orgId, roleKey }: Member): Promise<void> {
  if (roleKey !== OWNER || (await tx.membership.count({ where: { orgId, roleKey } })) > 1) return;
  throw invalid('member', 'is the last owner; make another member an owner first');
}

function eventDataOf({ user, roleKey }: Member, actorId: string | null): EventData<'org.member_added'> {
  return { member: { id: user.id, userId: user.externalId, email: user.email }, role: roleKey, actorId };
}
