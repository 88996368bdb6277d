// A user has one trial, across their organisations, and so does an account, across its members.
import { UNDECIDED } from '../checkout/checkout-record.js';
import { HOUR_MS } from '../platform/clock.js';
import type { Transaction } from '../platform/database/database.js';
import { lockName } from '../platform/database/named-lock.js';
import type { Subject } from '../platform/http/call.js';

type Buyer = Pick<Subject, 'accountId' | 'userId'>;

export async function hasHadTrial(tx: Transaction, { accountId, userId }: Buyer): Promise<boolean> {
  const started = userId
    ? await tx.checkout.findMany({ where: { userId, trialDays: { gt: 0 } }, select: { id: true } })
    : [];
  const whose = [
    { accountId: { in: [accountId, userId ?? accountId] } },
    { checkoutId: { in: started.map(({ id }) => id) } },
  ];
  return (await tx.subscription.count({ where: { trialEnd: { not: null }, isSurplus: false, OR: whose } })) > 0;
}

/**
 * Call it in the transaction that records the checkout. A checkout that is open for another account holds the trial.
 * One for the same account does not, since that is usually a closed tab, and the sync cancels a second trial there.
 */
export async function mayStartTrial(tx: Transaction, buyer: Buyer, now: Date): Promise<boolean> {
  const { accountId, userId } = buyer;
  await lockName(tx, `trial:${userId}`);
  const isPayable = [
    { status: { in: UNDECIDED } },
    { status: 'creating', createdAt: { gt: new Date(now.getTime() - HOUR_MS) } },
  ];
  const where = { userId, accountId: { not: accountId }, trialDays: { gt: 0 }, OR: isPayable };
  return (await tx.checkout.count({ where })) === 0 && !(await hasHadTrial(tx, buyer));
}
