// A usage charge lowers only the balance. Which grants paid for it follows from their order, so it is worked out here
// when a grant is next needed, and the hot path never touches them.
import type { CreditGrant } from '../generated/prisma/client.js';
import { larger, smaller } from '../platform/money/micros.js';

export const DEFAULT_PRIORITY = 50;

/** Lowest priority first, then soonest expiry, then age. */
function bySpendingOrder(a: CreditGrant, b: CreditGrant): number {
  const expiry = (grant: CreditGrant): number => grant.expiresAt?.getTime() ?? Number.MAX_SAFE_INTEGER;
  return a.priority - b.priority || expiry(a) - expiry(b) || Number(a.sequence - b.sequence);
}

/** The grants in spending order, each with what is left of it at this balance. */
export function grantsAt(grants: readonly CreditGrant[], balanceMicros: bigint): CreditGrant[] {
  const totalMicros = grants.reduce((sum, grant) => sum + grant.remainingMicros, 0n);
  let spentMicros = larger(0n, totalMicros - larger(0n, balanceMicros));
  return grants.toSorted(bySpendingOrder).map((grant) => {
    const takenMicros = smaller(spentMicros, grant.remainingMicros);
    spentMicros -= takenMicros;
    return { ...grant, remainingMicros: grant.remainingMicros - takenMicros };
  });
}
