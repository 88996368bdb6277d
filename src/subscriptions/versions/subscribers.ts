import type { Prisma } from '../../generated/prisma/client.js';
import { ENDED_STATUSES } from '../subscription.js';

/** `isLive`, for a query. */
export const LIVE = { isSurplus: false, status: { notIn: ENDED_STATUSES } } satisfies Prisma.SubscriptionWhereInput;

/** The live subscriptions that have one of the versions, or are scheduled to get it. */
export function holdersOf(versionIds: number[]): Prisma.SubscriptionWhereInput {
  return { ...LIVE, OR: [{ planVersionId: { in: versionIds } }, { nextPlanVersionId: { in: versionIds } }] };
}
