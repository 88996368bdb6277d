import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../accounts/account-locks.js';
import type { SyncedCustomer } from '../accounts/customers/customer-sync.js';
import { Outbox } from '../events/outbox.js';
import { InvoiceProvider, type RefundState } from '../payments/invoice-provider.js';
import { REFUND_EVENT_TYPES } from '../payments/stripe-events.js';
import { Database } from '../platform/database/database.js';
import { fromMicros } from '../platform/micros.js';

const UNDECIDED_STATUSES = ['pending', 'requires_action'];
const UNDONE_STATUSES = ['failed', 'canceled'];

/** Copies a customer's refunds. Stripe lists them only by payment, so it first finds the payments that need a look. */
@Injectable()
export class RefundSync {
  constructor(
    private readonly database: Database,
    private readonly provider: InvoiceProvider,
    private readonly locks: AccountLocks,
    private readonly outbox: Outbox,
  ) {}

  /** Call it only inside the customer's sync. */
  async run(customer: SyncedCustomer): Promise<void> {
    for (const paymentId of new Set([...(await this.differing(customer)), ...(await this.hinted(customer))])) {
      for (const refund of await this.provider.refundsOf(paymentId)) await this.copy(customer.accountId, refund);
    }
  }

  /** The account of a payment that the hub has seen, for the events that name no customer. */
  async accountOf(paymentId: string): Promise<string | null> {
    const { invoice, refund } = this.database.prisma;
    const query = { where: { paymentId }, select: { accountId: true } };
    return ((await invoice.findFirst(query)) ?? (await refund.findFirst(query)))?.accountId ?? null;
  }

  private async differing({ accountId, customerId }: SyncedCustomer): Promise<string[]> {
    if (!customerId) return [];
    const stored = await this.database.prisma.refund.findMany({
      where: { accountId, status: { notIn: UNDONE_STATUSES } },
    });
    const storedMicros = (id: string): bigint =>
      stored.reduce((sum, { paymentId, amountMicros }) => (paymentId === id ? sum + amountMicros : sum), 0n);
    const refunded = [...(await this.provider.refundedAmounts(customerId))];
    return [
      ...refunded.flatMap(([id, micros]) => (micros === storedMicros(id) ? [] : id)),
      ...stored.flatMap(({ status, paymentId }) => (UNDECIDED_STATUSES.includes(status) ? paymentId : [])),
    ];
  }

  /** An event that is waiting also leads to an old payment, and to a refund that failed before the hub saw it. */
  private async hinted({ accountId, customerId }: SyncedCustomer): Promise<string[]> {
    const rows = await this.database.prisma.$queryRaw<{ id: string }[]>`
      SELECT object_id AS id FROM stripe_events
      WHERE due_at IS NOT NULL AND type = ANY (${REFUND_EVENT_TYPES}) AND object_id IS NOT NULL AND (
        customer_id = ${customerId} OR object_id IN (
          SELECT payment_id FROM invoices WHERE account_id = ${accountId}::uuid
          UNION SELECT payment_id FROM refunds WHERE account_id = ${accountId}::uuid))`;
    return rows.map(({ id }) => id);
  }

  private copy(accountId: string, { reason, failureReason, ...refund }: RefundState): Promise<void> {
    const { id, paymentId, status, amountMicros, currency } = refund;
    const where = { accountId_id: { accountId, id } };
    return this.locks.hold(accountId, async (tx) => {
      if ((await tx.refund.findUnique({ where }))?.status === status) return;
      await tx.refund.upsert({ where, create: { accountId, ...refund }, update: { status } });
      const invoiceId = (await tx.invoice.findFirst({ where: { accountId, paymentId } }))?.id ?? null;
      const data = { refundId: id, paymentId, invoiceId, amount: fromMicros(amountMicros), currency, reason };
      if (status === 'succeeded') await this.outbox.append(tx, accountId, { type: 'payment.refunded', data });
      if (status !== 'failed') return;
      const failed = { ...data, reason: failureReason };
      await this.outbox.append(tx, accountId, { type: 'payment.refund_failed', data: failed });
    });
  }
}
