import { Injectable } from '@nestjs/common';
import type pg from 'pg';
import { RELOAD_KIND } from '../../credits/reloads/reload-rules.js';
import { creditsReversed, moneyReversed } from '../../invoices/refunds/reversal.js';
import { ChargeProvider, type PaymentState } from '../../payments/charge-provider.js';
import { InvoiceProvider } from '../../payments/invoice-provider.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { isUuid } from '../../platform/http/fields.js';
import { fromMicros } from '../../platform/money/micros.js';
import { UnmatchedCredits, type Credited } from './unmatched-credits.js';

interface Difference {
  accountId: string;
  detail: string;
}

/** Holds the ledger's deposits and reloads against Stripe's payments, in both directions. It changes nothing. */
@Injectable()
export class PaymentComparison {
  // Its own connections, since a comparison keeps one for as long as Stripe takes.
  private readonly pool: pg.Pool;

  constructor(
    private readonly database: Database,
    private readonly charges: ChargeProvider,
    private readonly invoices: InvoiceProvider,
    private readonly clock: Clock,
  ) {
    this.pool = database.openPool({ max: 4 });
  }

  async *differences(): AsyncIterable<Difference> {
    const startedAt = this.clock.now();
    const unmatched = await UnmatchedCredits.open(this.pool);
    try {
      yield* this.match(unmatched, startedAt);
    } finally {
      unmatched.close();
    }
  }

  private async *match(unmatched: UnmatchedCredits, startedAt: Date): AsyncIterable<Difference> {
    for await (const payment of this.charges.list({})) {
      const { kind = '', account_id: accountId = '', checkout_id: checkoutId, reload_id: reloadId } = payment.metadata;
      if (payment.status !== 'succeeded' || !['deposit', RELOAD_KIND].includes(kind)) continue;
      const credited = await unmatched.take(checkoutId ?? reloadId ?? '');
      if (credited) {
        const detail = await this.compare(payment, credited);
        if (detail) yield { accountId: credited.accountId, detail };
      } else if (payment.createdAt <= startedAt && (await this.isOwn(accountId))) {
        const paid = fromMicros(payment.amountMicros);
        yield { accountId, detail: `The payment ${payment.id} of ${paid} has succeeded, but is not in the ledger.` };
      }
    }
    for await (const { accountId, causeId, creditedMicros } of unmatched.rest()) {
      const detail = `The ledger has ${fromMicros(creditedMicros)} for ${causeId}, but Stripe has no payment for it.`;
      yield { accountId, detail };
    }
  }

  private async compare(payment: PaymentState, { creditedMicros, takenMicros }: Credited): Promise<string | null> {
    const { id, amountMicros, isContested, metadata } = payment;
    // Tax can come on top of a deposit.
    if (metadata.kind === RELOAD_KIND ? amountMicros !== creditedMicros : amountMicros < creditedMicros) {
      return `The payment ${id} is of ${fromMicros(amountMicros)}, but the ledger has ${fromMicros(creditedMicros)}.`;
    }
    const money = isContested
      ? moneyReversed(await this.invoices.refundsOf(id), await this.charges.disputesOf(id))
      : moneyReversed([], []);
    const { refundMicros, disputeMicros } = creditsReversed(money, amountMicros, creditedMicros);
    if (refundMicros + disputeMicros === takenMicros) return null;
    const [due, taken] = [refundMicros + disputeMicros, takenMicros].map(fromMicros);
    return `The refunds and disputes of the payment ${id} come to ${due} of credits, but the ledger took back ${taken}.`;
  }

  /** Another hub may use the same Stripe account. */
  private async isOwn(accountId: string): Promise<boolean> {
    return isUuid(accountId) && (await this.database.prisma.account.count({ where: { id: accountId } })) > 0;
  }
}
