import { Injectable } from '@nestjs/common';
import { RELOAD_KIND } from '../credits/reloads/reload-rules.js';
import { creditsReversed, moneyReversed } from '../invoices/reversal.js';
import { ChargeProvider, type PaymentState } from '../payments/charge-provider.js';
import { InvoiceProvider } from '../payments/invoice-provider.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { isUuid } from '../platform/http/fields.js';
import { fromMicros } from '../platform/micros.js';

interface Credited {
  accountId: string;
  causeId: string;
  creditedMicros: bigint;
  takenMicros: bigint;
}

interface Difference {
  accountId: string;
  detail: string;
}

/** Holds the ledger's deposits and reloads against Stripe's payments, in both directions. It changes nothing. */
@Injectable()
export class PaymentComparison {
  constructor(
    private readonly database: Database,
    private readonly charges: ChargeProvider,
    private readonly invoices: InvoiceProvider,
    private readonly clock: Clock,
  ) {}

  async *differences(): AsyncIterable<Difference> {
    const startedAt = this.clock.now();
    const rows = await this.database.prisma.$queryRaw<Credited[]>`
      SELECT account_id AS "accountId", cause_id AS "causeId",
        coalesce(sum(amount_micros) FILTER (WHERE kind IN ('deposit', 'auto_reload')), 0)::bigint AS "creditedMicros",
        coalesce(-sum(amount_micros) FILTER (WHERE kind IN ('refund', 'dispute')), 0)::bigint AS "takenMicros"
      FROM ledger_entries WHERE kind IN ('deposit', 'auto_reload', 'refund', 'dispute') GROUP BY account_id, cause_id`;
    const unmatched = new Map(rows.map((row) => [row.causeId, row]));
    for await (const payment of this.charges.list({})) {
      const { kind = '', account_id: accountId = '', checkout_id: checkoutId, reload_id: reloadId } = payment.metadata;
      if (payment.status !== 'succeeded' || !['deposit', RELOAD_KIND].includes(kind)) continue;
      const credited = unmatched.get(checkoutId ?? reloadId ?? '');
      if (credited) {
        unmatched.delete(credited.causeId);
        const detail = await this.compare(payment, credited);
        if (detail) yield { accountId: credited.accountId, detail };
      } else if (payment.createdAt <= startedAt && (await this.isOwn(accountId))) {
        const paid = fromMicros(payment.amountMicros);
        yield { accountId, detail: `The payment ${payment.id} of ${paid} has succeeded, but is not in the ledger.` };
      }
    }
    for (const { accountId, causeId, creditedMicros } of unmatched.values()) {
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
