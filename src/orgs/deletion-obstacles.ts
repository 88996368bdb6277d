import { UNDECIDED } from '../checkout/checkout-record.js';
import { IN_FLIGHT } from '../credits/reloads/reload-rules.js';
import type { Transaction } from '../platform/database/database.js';
import { fromMicros } from '../platform/money/micros.js';
import { ENDED_STATUSES } from '../subscriptions/subscription.js';

/** What would be lost, or go on costing money, if the account's organisation were deleted now. */
export async function deletionObstacles(tx: Transaction, accountId: string, now: Date): Promise<string[]> {
  const { balanceMicros, heldMicros } = await tx.account.findUniqueOrThrow({ where: { id: accountId } });
  const subscriptions = await tx.subscription.findMany({
    where: {
      accountId,
      status: { notIn: ENDED_STATUSES },
      isSurplus: false,
      OR: [{ endsAt: null }, { endsAt: { gt: now } }],
    },
    select: { planVersion: { select: { plan: true } } },
  });
  const checkouts = await tx.checkout.count({ where: { accountId, status: { in: UNDECIDED } } });
  const closes = await tx.overagePeriod.count({ where: { accountId, dueAt: { lte: now } } });
  const bills = await tx.overageBill.count({ where: { accountId, status: { in: ['pending', 'open'] } } });
  const reloads = await tx.reload.count({ where: { accountId, status: { in: IN_FLIGHT } } });
  return [
    ...subscriptions.map(({ planVersion }) => `a live subscription to "${planVersion.plan}"`),
    balanceMicros > 0n && `a balance of ${fromMicros(balanceMicros)}`,
    balanceMicros < 0n && `a debt of ${fromMicros(-balanceMicros)}`,
    heldMicros > 0n && 'credits on hold',
    closes + bills > 0 && 'overage that is not paid yet',
    reloads > 0 && 'an auto-reload that is being paid',
    checkouts > 0 && 'a checkout that can still be paid',
  ].filter((obstacle) => obstacle !== false);
}
