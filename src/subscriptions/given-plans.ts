import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../accounts/account-locks.js';
import { requireOpenAccount } from '../accounts/open-account.js';
import { Catalogs } from '../catalog/catalogs.js';
import { planOf } from '../catalog/lookups.js';
import { Clock, SECOND_MS } from '../platform/clock.js';
import { invalid } from '../platform/errors.js';
import { requireRoom } from './overlap.js';
import { SubscriptionBook } from './subscription-book.js';
import { newSubscription, type Subscription } from './subscription.js';
import type { GiftRequest } from './subscriptions.dto.js';

/** Plans that an operator gives without payment. They never invoice. */
@Injectable()
export class GivenPlans {
  constructor(
    private readonly book: SubscriptionBook,
    private readonly locks: AccountLocks,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  give(accountId: string, request: GiftRequest): Promise<Subscription> {
    const plan = planOf(this.catalogs.current, request.plan);
    const { endsAt = null } = request;
    return this.locks.hold(accountId, async (tx) => {
      await requireOpenAccount(tx, accountId);
      const startedAt = this.clock.now();
      if (endsAt && endsAt <= startedAt) throw invalid('endsAt', 'must lie in the future');
      requireRoom(await this.book.all(accountId, tx), plan, this.catalogs, startedAt);
      const seats = request.seats ?? Math.max(1, await tx.membership.count({ where: { orgId: accountId } }));
      const gift = newGift({ accountId, id: randomUUID(), planVersionId: plan.id, seats }, startedAt);
      return this.book.save(tx, null, { ...gift, endsAt });
    });
  }
}

export function newGift(
  terms: Pick<Subscription, 'accountId' | 'id' | 'planVersionId' | 'seats'>,
  startedAt: Date,
): Subscription {
  // Periods turn on a whole second, which is how the API shows them.
  const anchorAt = new Date(startedAt.getTime() - (startedAt.getTime() % SECOND_MS));
  return newSubscription({ ...terms, source: 'given', status: 'active', startedAt, anchorAt });
}
