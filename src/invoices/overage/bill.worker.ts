import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../../accounts/account-locks.js';
import { CustomerSync } from '../../accounts/customers/customer-sync.js';
import { Customers } from '../../accounts/customers/customers.js';
import { ScheduledSyncs } from '../../accounts/customers/scheduled-syncs.js';
import { Outbox } from '../../events/outbox.js';
import type { OverageBill } from '../../generated/prisma/client.js';
import { InvoiceProvider, NO_PAYMENT_METHOD, type InvoiceState } from '../../payments/invoice-provider.js';
import { CustomerGone, SpentKey } from '../../payments/payment-provider.js';
import { Clock, DAY_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { isOutage } from '../../platform/database/outage.js';
import { Unavailable } from '../../platform/errors.js';
import { backoffMs } from '../../platform/jobs/backoff.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { Logger } from '../../platform/logger.js';
import { SubscriptionBook } from '../../subscriptions/subscription-book.js';
import { isLive } from '../../subscriptions/subscription.js';
import { paymentFailed } from '../invoice-events.js';
import { BillIssuer, keyOf } from './bill-issuer.js';
import { OverageDebts } from './overage-debts.js';

const DAYS_AFTER_DECLINE = [1, 2, 3];
const IMMEDIATE_RETRIES = 2;

/** Issues and charges each bill. Stripe lets an invoice be paid once, so no repeat can charge twice. */
@Injectable()
export class BillWorker {
  constructor(
    private readonly database: Database,
    private readonly provider: InvoiceProvider,
    private readonly issuer: BillIssuer,
    private readonly debts: OverageDebts,
    private readonly book: SubscriptionBook,
    private readonly customers: Customers,
    private readonly sync: CustomerSync,
    private readonly syncs: ScheduledSyncs,
    private readonly locks: AccountLocks,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    private readonly logger: Logger,
    queues: RowQueues,
  ) {
    queues.register({ table: 'overage_bills', concurrency: 2, handle: (id) => this.handle(id) });
  }

  private async handle(id: string): Promise<void> {
    const { overageBill: table } = this.database.prisma;
    const found = await table.findUniqueOrThrow({ where: { id } });
    let { customerId } = found;
    try {
      const payer = (customerId ??= await this.customers.ensure(found.accountId));
      await this.sync.exclusively(found.accountId, async () => {
        const bill = await table.findFirst({ where: { id, dueAt: { lte: this.clock.now() } } });
        if (bill) await this.collect(bill, payer);
      });
    } catch (error) {
      if (error instanceof CustomerGone && customerId) {
        // A draft cannot be finished for a deleted customer, so the bill starts again with the next one.
        await this.customers.forget(found.accountId, customerId);
        await table.updateMany({ where: { id, status: 'pending' }, data: { customerId: null, invoiceId: null } });
      }
      await this.postpone(found, error);
    }
  }

  private async collect(bill: OverageBill, customerId: string): Promise<void> {
    const { accountId, id, subscriptionId, declines } = bill;
    const invoice = await this.issuer.issue(bill, customerId);
    if (!invoice) return this.update(bill, { status: 'void', dueAt: null });
    if (invoice.status !== 'open' || invoice.isProcessing) return this.leave(bill, invoice);

    const days = DAYS_AFTER_DECLINE[declines];
    const nextAttemptAt = days === undefined ? null : this.clock.after(days * DAY_MS);
    await this.database.prisma.overageBill.update({ where: { id }, data: { status: 'open', nextAttemptAt } });
    const methodId = await this.paymentMethodOf(bill, customerId);
    const outcome = methodId
      ? await this.provider.charge(invoice.id, methodId, keyOf(bill, `pay:${declines}:${methodId}`))
      : 'refused';
    const after = (await this.provider.get(invoice.id)) ?? invoice;
    if (after.status !== 'open' || after.isProcessing) return this.leave(bill, after);

    await this.locks.hold(accountId, async (tx) => {
      await this.debts.markUnpaid(tx, bill, { declines: declines + 1, failures: 0, dueAt: nextAttemptAt });
      await this.syncs.request(tx, accountId);
      // Stripe keeps no trace of this failure for a sync to find.
      if (outcome !== 'refused') return;
      const placed = { state: { ...after, nextAttemptAt }, kind: 'overage', subscriptionId };
      await this.outbox.append(tx, accountId, paymentFailed(placed, NO_PAYMENT_METHOD));
    });
  }

  /** The card of a subscription that has ended cannot be replaced, so its retries prefer the customer's. */
  private async paymentMethodOf(bill: OverageBill, customerId: string): Promise<string | null> {
    const subscription = await this.book.find(bill.accountId, bill.subscriptionId);
    const own = subscription.paymentMethodId;
    if (own && (isLive(subscription) || bill.declines === 0)) return own;
    return (await this.provider.defaultPaymentMethod(customerId)) ?? own;
  }

  /** For an invoice that must not be charged now. */
  private leave(bill: OverageBill, invoice: InvoiceState): Promise<void> {
    const dueAt = invoice.isProcessing ? this.clock.after(DAY_MS) : null;
    return this.update(bill, { status: 'open', failures: 0, dueAt }, invoice);
  }

  private update(bill: OverageBill, data: Partial<OverageBill>, invoice?: InvoiceState): Promise<void> {
    return this.locks.hold(bill.accountId, async (tx) => {
      const updated = await tx.overageBill.update({ where: { id: bill.id }, data });
      if (invoice) await this.debts.follow(tx, updated, invoice);
      await this.syncs.request(tx, bill.accountId);
    });
  }

  private async postpone({ id, accountId, failures }: OverageBill, err: unknown): Promise<void> {
    const isPassing = isOutage(err) || err instanceof CustomerGone;
    const message = 'Cannot invoice overage, and will try again';
    this.logger[isPassing ? 'warn' : 'error'](message, { accountId, billId: id, err });
    const waits = failures - IMMEDIATE_RETRIES;
    const dueAt = this.clock.after(waits < 0 ? 0 : backoffMs(waits));
    // A request that got no answer may still be running, and only its own key keeps a repeat from doubling it.
    const isUnanswered = err instanceof Unavailable && !(err instanceof SpentKey);
    await this.database.prisma.overageBill.updateMany({
      where: { id, dueAt: { not: null } },
      data: { dueAt, failures: failures + 1, keyVersion: { increment: isUnanswered ? 0 : 1 } },
    });
  }
}
