import { Injectable } from '@nestjs/common';
import { CustomerSync, HISTORY_PENDING } from '../../accounts/customers/customer-sync.js';
import { ScheduledSyncs } from '../../accounts/customers/scheduled-syncs.js';
import { UNDECIDED } from '../../checkout/checkout-record.js';
import { SWITCHED_OFF } from '../../credits/reloads/reload-rules.js';
import { Outbox } from '../../events/outbox.js';
import { Prisma, type User } from '../../generated/prisma/client.js';
import { Roster } from '../../orgs/members/roster.js';
import { OWNER } from '../../orgs/roles/role-lookup.js';
import { Clock, MINUTE_MS } from '../../platform/clock.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { lockName } from '../../platform/database/named-lock.js';
import { notFound, Refusal } from '../../platform/errors.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { SubscriptionBook } from '../../subscriptions/subscription-book.js';
import { ENDED_STATUSES, isLive } from '../../subscriptions/subscription.js';
import { traceRemovals } from './traces.js';

const TAKE_OVER_AFTER_MS = 5 * MINUTE_MS;

/**
 * Removes a user's personal details, and leaves the money records. One short transaction makes the user nobody. The
 * search for their traces can be long, so it follows without locks, and a worker finishes one that is cut short.
 */
@Injectable()
export class Eraser {
  constructor(
    private readonly database: Database,
    private readonly roster: Roster,
    private readonly book: SubscriptionBook,
    private readonly sync: CustomerSync,
    private readonly syncs: ScheduledSyncs,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    queues: RowQueues,
  ) {
    queues.register({ table: 'erasures', concurrency: 1, handle: (id) => this.removeTraces(id) });
  }

  /** Gives the time of the first erasure. */
  async erase(id: string): Promise<Date> {
    // Only a sync can tell whether an imported customer has a subscription.
    const where = { accountId: id, historySequence: HISTORY_PENDING };
    if (await this.database.prisma.stripeCustomer.count({ where })) await this.sync.run(id);
    const erasedAt = await this.database.transaction(async (tx) => {
      const user = await lockUser(tx, id);
      const obstacles = await obstaclesTo(tx, user);
      if (obstacles.length > 0) {
        throw new Refusal('conflict', `The customer cannot be erased while they ${obstacles.join(' and ')}.`);
      }
      return this.anonymise(tx, user);
    });
    await this.removeTraces(id);
    return erasedAt;
  }

  private async anonymise(tx: Transaction, user: User): Promise<Date> {
    const { id } = user;
    const now = this.clock.now();
    const erasedAt = user.erasedAt ?? now;
    const { addresses, externalIds } = await namesOf(tx, user);
    const erasure = { id, addresses, externalIds, createdAt: now, dueAt: this.clock.after(TAKE_OVER_AFTER_MS) };
    await tx.erasure.createMany({ data: erasure, skipDuplicates: true });
    await tx.invitation.deleteMany({ where: { email: { in: addresses } } });
    // Not by address: one that was imported for someone else keeps that user's opening balance from being entered twice.
    await tx.importedEmail.deleteMany({ where: { userId: id } });
    await tx.user.updateMany({ where: { clashingEmail: { in: addresses } }, data: { clashingEmail: null } });
    const nobody = { email: null, externalId: null, clashingEmail: null, isAdmin: false, erasedAt };
    await tx.user.update({ where: { id }, data: nobody });
    await tx.account.update({ where: { id }, data: SWITCHED_OFF });

    for (const member of await tx.membership.findMany({ where: { userId: id }, include: { user: true, org: true } })) {
      await this.roster.strike(tx, { org: member.org, actorId: null }, member);
    }
    for (const held of await this.book.all(id, tx)) {
      if (held.source === 'given' && isLive(held)) await this.book.save(tx, held, { ...held, endsAt: now });
    }
    await tx.subscription.updateMany({ where: { accountId: id }, data: { card: Prisma.DbNull } });
    // Empty differs from the user's null, so the sync clears the address at Stripe, whoever put it there.
    const { count } = await tx.stripeCustomer.updateMany({ where: { accountId: id }, data: { email: '', name: null } });
    if (count > 0) await this.syncs.request(tx, id);
    if (!user.erasedAt) await this.outbox.append(tx, id, { type: 'customer.deleted', data: {} });
    return erasedAt;
  }

  private async removeTraces(id: string): Promise<void> {
    const { prisma } = this.database;
    const erasure = await prisma.erasure.findUnique({ where: { id } });
    if (!erasure) return;
    const orgs = await prisma.$queryRaw<{ id: string }[]>`
      SELECT DISTINCT account_id AS id FROM events WHERE type = 'org.member_added' AND data -> 'member' ->> 'id' = ${id}`;
    const orgIds = orgs.map((org) => org.id);
    for (const statement of traceRemovals(erasure, orgIds)) await prisma.$executeRaw(statement);
    await prisma.erasure.deleteMany({ where: { id } });
  }
}

/** With the admins, their account and their organisations, so that no obstacle can arise before the commit. */
async function lockUser(tx: Transaction, id: string): Promise<User> {
  await lockName(tx, 'admins');
  await tx.$executeRaw`SELECT FROM users WHERE id = ${id}::uuid FOR UPDATE`;
  await tx.$executeRaw`
    SELECT FROM accounts WHERE id = ANY (${id}::uuid || ARRAY(SELECT org_id FROM memberships WHERE user_id = ${id}::uuid))
    ORDER BY id FOR NO KEY UPDATE`;
  const user = await tx.user.findUnique({ where: { id } });
  if (!user) throw notFound('customer');
  return user;
}

async function obstaclesTo(tx: Transaction, { id, isAdmin }: User): Promise<string[]> {
  const subscriptions = await tx.subscription.findMany({
    where: { accountId: id, source: 'stripe', status: { notIn: ENDED_STATUSES } },
    select: { planVersion: { select: { plan: true } } },
  });
  const orgs = await tx.organisation.findMany({
    where: { members: { some: { userId: id, roleKey: OWNER }, none: { userId: { not: id }, roleKey: OWNER } } },
  });
  const checkouts = await tx.checkout.count({ where: { accountId: id, status: { in: UNDECIDED } } });
  const isLastAdmin = isAdmin && (await tx.user.count({ where: { isAdmin: true } })) === 1;
  return [
    ...subscriptions.map(({ planVersion }) => `have a live Stripe subscription to "${planVersion.plan}"`),
    ...(checkouts > 0 ? ['have a checkout that can still be paid'] : []),
    ...orgs.map(({ slug }) => `are the last owner of the organisation "${slug}"`),
    ...(isLastAdmin ? ['are the last admin'] : []),
  ];
}

/** Their addresses and ids, also earlier ones, except an address that another user has now. */
async function namesOf(tx: Transaction, user: User): Promise<{ addresses: string[]; externalIds: string[] }> {
  const earlier = await tx.$queryRaw<{ email: string | null }[]>`
    SELECT data -> 'previous' ->> 'email' AS email FROM events
    WHERE account_id = ${user.id}::uuid AND type = 'customer.updated'`;
  const all = [user, ...earlier].flatMap(({ email }) => email ?? []);
  const others = await tx.user.findMany({ where: { email: { in: all }, id: { not: user.id } } });
  return {
    addresses: [...new Set(all)].filter((address) => !others.some(({ email }) => email === address)),
    externalIds: user.externalId === null ? [] : [user.externalId],
  };
}
