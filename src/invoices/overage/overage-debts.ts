import { Injectable } from '@nestjs/common';
import type { OverageBill } from '../../generated/prisma/client.js';
import type { InvoiceState } from '../../payments/invoice-provider.js';
import { Clock } from '../../platform/clock.js';
import type { Transaction } from '../../platform/database/database.js';
import { SubscriptionBook } from '../../subscriptions/subscription-book.js';
import { isLive, isSameTime } from '../../subscriptions/subscription.js';

/** Keeps a subscription overdue for as long as one of its overage invoices is unpaid. */
@Injectable()
export class OverageDebts {
  constructor(
    private readonly book: SubscriptionBook,
    private readonly clock: Clock,
  ) {
    book.onChange(async (tx, { accountId, id: subscriptionId, paymentMethodId }, before) => {
      if (!paymentMethodId || paymentMethodId === before?.paymentMethodId) return;
      // A new card is tried at once.
      const where = { accountId, subscriptionId, status: 'open' };
      await tx.overageBill.updateMany({ where, data: { dueAt: clock.now() } });
    });
  }

  /** Call it under the account's lock, with the bill's invoice as the provider has it now. */
  async follow(tx: Transaction, bill: OverageBill, { status, failure }: InvoiceState): Promise<void> {
    if (status === 'paid' || status === 'void') await this.record(tx, bill, { status, dueAt: null });
    else if (failure || status === 'uncollectible') await this.markUnpaid(tx, bill);
  }

  /** Call it under the account's lock. */
  markUnpaid(tx: Transaction, bill: OverageBill, more: Partial<OverageBill> = {}): Promise<void> {
    return this.record(tx, bill, { status: 'open', unpaidSince: bill.unpaidSince ?? this.clock.now(), ...more });
  }

  private async record(tx: Transaction, bill: OverageBill, data: Partial<OverageBill>): Promise<void> {
    const { accountId, id, subscriptionId } = bill;
    await tx.overageBill.update({ where: { id }, data });
    const { _min: oldest } = await tx.overageBill.aggregate({
      where: { accountId, subscriptionId, status: 'open' },
      _min: { unpaidSince: true },
    });
    const before = await this.book.find(accountId, subscriptionId, tx);
    const overdueSince = isLive(before) ? oldest.unpaidSince : null;
    if (!isSameTime(overdueSince, before.overdueSince)) await this.book.save(tx, before, { ...before, overdueSince });
  }
}
