// What a payment's refunds and disputes undo. It is pure.
import { divideRounded } from '../../platform/money/decimal.js';
import { smaller } from '../../platform/money/micros.js';

export const UNDONE_REFUND_STATUSES = ['failed', 'canceled'];
export const CLOSED_DISPUTE_STATUSES = ['won', 'lost', 'warning_closed', 'prevented'];

interface Claim {
  status: string;
  amountMicros: bigint;
}

export interface Reversal {
  refundMicros: bigint;
  disputeMicros: bigint;
}

/** The money that has left, or is on its way out. An inquiry, whose status starts with `warning_`, moves none. */
export function moneyReversed(refunds: readonly Claim[], disputes: readonly Claim[]): Reversal {
  const total = (claims: Claim[]): bigint => claims.reduce((sum, { amountMicros }) => sum + amountMicros, 0n);
  return {
    refundMicros: total(refunds.filter(({ status }) => !UNDONE_REFUND_STATUSES.includes(status))),
    disputeMicros: total(disputes.filter(({ status }) => !/^(won$|prevented$|warning_)/.test(status))),
  };
}

/** Each takes the share of the credits that it is of the payment, which includes tax. Together they take at most all. */
export function creditsReversed(money: Reversal, paidMicros: bigint, creditedMicros: bigint): Reversal {
  const share = (micros: bigint): bigint =>
    micros >= paidMicros ? creditedMicros : divideRounded(creditedMicros * micros, paidMicros);
  const refundMicros = share(money.refundMicros);
  return { refundMicros, disputeMicros: smaller(share(money.disputeMicros), creditedMicros - refundMicros) };
}
