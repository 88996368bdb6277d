// What the parts of auto-reload agree on. It is pure.
import type { Account } from '../../generated/prisma/client.js';

export const RELOAD_KIND = 'auto_reload';
/** The database allows an account one reload with any of these. */
export const IN_FLIGHT = ['pending', 'unknown', 'processing'];
export const SWITCHED_OFF = { reloadEnabled: false, reloadWantedAt: null };

const RELOADS_IN_DEFAULT_CAP = 10n;

export function monthlyCapMicros({ reloadCapMicros }: Account, amountMicros: bigint): bigint {
  return reloadCapMicros ?? amountMicros * RELOADS_IN_DEFAULT_CAP;
}

export function obstacleOf(
  account: Account,
  monthStartMs: number,
): 'payment_failed' | 'monthly_cap_reached' | undefined {
  if (account.reloadEnabled && account.reloadCapAlertedMonth?.getTime() === monthStartMs) return 'monthly_cap_reached';
  return account.reloadFailures > 0 ? 'payment_failed' : undefined;
}

export function needsReload({ reloadEnabled, reloadThresholdMicros }: Account, balanceMicros: bigint): boolean {
  return reloadEnabled && balanceMicros < (reloadThresholdMicros ?? 0n);
}
