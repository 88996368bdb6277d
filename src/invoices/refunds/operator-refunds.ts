import { createHash, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { CustomerSync } from '../../accounts/customers/customer-sync.js';
import { RELOAD_KIND } from '../../credits/reloads/reload-rules.js';
import { ChargeProvider } from '../../payments/charge-provider.js';
import { InvoiceProvider, type RefundState } from '../../payments/invoice-provider.js';
import { roundedToMinorUnit } from '../../platform/money/currency.js';
import { Database } from '../../platform/database/database.js';
import { divideRounded } from '../../platform/money/decimal.js';
import { invalid, notFound, Refusal } from '../../platform/errors.js';
import { fromMicros, smaller } from '../../platform/money/micros.js';
import { creditsReversed, moneyReversed } from './reversal.js';

export interface RefundRequest {
  transactionId: string;
  amount?: bigint;
  idempotencyKey?: string;
}

interface Credited {
  accountId: string;
  paymentId: string;
  creditedMicros: bigint;
}

/** Asks Stripe for a refund. The credits then go the way of any other refund's, through the sync. */
@Injectable()
export class OperatorRefunds {
  constructor(
    private readonly database: Database,
    private readonly charges: ChargeProvider,
    private readonly invoices: InvoiceProvider,
    private readonly sync: CustomerSync,
  ) {}

  async refund(credited: Credited, request: RefundRequest): Promise<{ refund: RefundState; isRepeat: boolean }> {
    const { amount, idempotencyKey: requestKey = randomUUID() } = request;
    const { accountId, paymentId } = credited;
    const asked = amount === undefined ? 'rest' : String(fromMicros(amount));
    return this.sync.exclusively(accountId, async (_, sync) => {
      // The key is in the refund's metadata, so it still holds when Stripe has forgotten its own.
      const earlier = await this.invoices.refundsOf(paymentId);
      const first = earlier.find(({ metadata }) => metadata.request_key === requestKey);
      if (first && first.metadata.credits !== asked) {
        throw new Refusal('idempotency_conflict', 'This idempotency key was used with another amount.');
      }
      const metadata = { request_key: requestKey, credits: asked };
      const refund =
        first ??
        (await this.charges.refund(
          { paymentId, metadata, ...(await this.moneyFor(amount, credited, earlier)) },
          // The caller's key may be as long as Stripe allows its own to be.
          `refund:${paymentId}:${createHash('sha256').update(requestKey).digest('hex')}`,
        ));
      await sync();
      return { refund, isRepeat: first !== undefined };
    });
  }

  /** Tax is refunded in the same share as the credits. */
  private async moneyFor(
    amount: bigint | undefined,
    { paymentId, creditedMicros }: Credited,
    earlier: RefundState[],
  ): Promise<{ amountMicros: bigint; currency: string }> {
    const { amountMicros: paidMicros, currency } = await this.charges.get(paymentId);
    const money = moneyReversed(earlier, []);
    const restMicros = paidMicros - money.refundMicros;
    if (restMicros <= 0n) throw new Refusal('conflict', 'This payment has been refunded in full.');
    if (amount === undefined) return { amountMicros: restMicros, currency };
    const leftMicros = creditedMicros - creditsReversed(money, paidMicros, creditedMicros).refundMicros;
    if (amount > leftMicros) throw invalid('amount', `must be at most ${fromMicros(leftMicros)}`);
    if (amount !== roundedToMinorUnit(amount, currency)) throw invalid('amount', 'has more decimals than the currency');
    const shareMicros = roundedToMinorUnit(divideRounded(amount * paidMicros, creditedMicros), currency);
    return { amountMicros: smaller(shareMicros, restMicros), currency };
  }

  /** A grant has its entry's id, and there are far fewer grants than entries to search. */
  async creditedBy(transactionId: string): Promise<Credited> {
    const [found] = await this.database.prisma.$queryRaw<Credited[]>`
      SELECT g.account_id AS "accountId", g.amount_micros AS "creditedMicros", payment_id AS "paymentId"
      FROM credit_grants g JOIN ledger_entries USING (account_id, sequence)
      JOIN (SELECT id, payment_id FROM checkouts UNION ALL SELECT id, payment_id FROM reloads) causes
        ON causes.id = cause_id
      WHERE g.id = ${transactionId}::uuid AND g.kind IN ('deposit', ${RELOAD_KIND}) AND payment_id IS NOT NULL`;
    if (!found) throw notFound('deposit or auto-reload');
    return found;
  }
}
