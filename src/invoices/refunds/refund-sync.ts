import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../../accounts/account-locks.js';
import type { SyncedCustomer } from '../../accounts/customers/customer-sync.js';
import { SWITCHED_OFF } from '../../credits/reloads/reload-rules.js';
import { Outbox } from '../../events/outbox.js';
import { Prisma } from '../../generated/prisma/client.js';
import { ChargeProvider, type DisputeState } from '../../payments/charge-provider.js';
import { InvoiceProvider, type RefundState } from '../../payments/invoice-provider.js';
import { REVERSAL_EVENT_TYPES } from '../../payments/stripe/stripe-events.js';
import { Database } from '../../platform/database/database.js';
import { fromMicros } from '../../platform/money/micros.js';
import { CLOSED_DISPUTE_STATUSES, UNDONE_REFUND_STATUSES } from './reversal.js';

const UNDECIDED_STATUSES = ['pending', 'requires_action'];
const KNOWN_PAYMENTS = Prisma.raw(
  ['invoices', 'checkouts', 'reloads', 'refunds', 'disputes']
    .map((table) => `SELECT account_id, payment_id FROM ${table}`)
    .join(' UNION ALL '),
);

/** Copies a customer's refunds and disputes. Stripe lists them by payment, so it first finds those that need a look. */
@Injectable()
export class RefundSync {
  constructor(
    private readonly database: Database,
    private readonly provider: InvoiceProvider,
    private readonly charges: ChargeProvider,
    private readonly locks: AccountLocks,
    private readonly outbox: Outbox,
  ) {}

  /** Call it only inside the customer's sync. */
  async run(customer: SyncedCustomer): Promise<void> {
    for (const paymentId of new Set([...(await this.differing(customer)), ...(await this.hinted(customer))])) {
      for (const refund of await this.provider.refundsOf(paymentId)) await this.copy(customer.accountId, refund);
      for (const dispute of await this.charges.disputesOf(paymentId))
        await this.copyDispute(customer.accountId, dispute);
    }
  }

  /** The account of a payment that the hub has seen, for the events that name no customer. */
  async accountOf(paymentId: string): Promise<string | null> {
    const [found] = await this.database.prisma.$queryRaw<{ id: string }[]>`
      SELECT account_id AS id FROM (${KNOWN_PAYMENTS}) payments WHERE payment_id = ${paymentId} LIMIT 1`;
    return found?.id ?? null;
  }

  private async differing({ accountId, customerId }: SyncedCustomer): Promise<string[]> {
    if (!customerId) return [];
    const stored = await this.database.prisma.refund.findMany({
      where: { accountId, status: { notIn: UNDONE_REFUND_STATUSES } },
    });
    const storedMicros = (id: string): bigint =>
      stored.reduce((sum, { paymentId, amountMicros }) => (paymentId === id ? sum + amountMicros : sum), 0n);
    const disputes = await this.database.prisma.dispute.findMany({ where: { accountId } });
    const totals = await this.provider.paymentTotals(customerId);
    return [
      ...totals.flatMap(({ paymentId: id, refundedMicros, isDisputed }) => {
        const isNewDispute = isDisputed && !disputes.some(({ paymentId }) => paymentId === id);
        return isNewDispute || refundedMicros !== storedMicros(id) ? id : [];
      }),
      ...disputes.flatMap(({ status, paymentId }) => (CLOSED_DISPUTE_STATUSES.includes(status) ? [] : paymentId)),
      ...stored.flatMap(({ status, paymentId }) => (UNDECIDED_STATUSES.includes(status) ? paymentId : [])),
    ];
  }

  /** An event that is waiting also leads to an old payment, and to a refund that failed before the hub saw it. */
  private async hinted({ accountId, customerId }: SyncedCustomer): Promise<string[]> {
    const rows = await this.database.prisma.$queryRaw<{ id: string }[]>`
      SELECT object_id AS id FROM stripe_events
      WHERE due_at IS NOT NULL AND type = ANY (${REVERSAL_EVENT_TYPES}) AND object_id IS NOT NULL AND (
        customer_id = ${customerId} OR object_id IN (
          SELECT payment_id FROM (${KNOWN_PAYMENTS}) payments WHERE account_id = ${accountId}::uuid))`;
    return rows.map(({ id }) => id);
  }

  private copyDispute(accountId: string, { reason, ...dispute }: DisputeState): Promise<void> {
    const { id, paymentId, status, amountMicros, currency } = dispute;
    return this.locks.hold(accountId, async (tx) => {
      const { count } = await tx.dispute.updateMany({ where: { accountId, id }, data: { status, amountMicros } });
      if (count > 0) return;
      await tx.dispute.create({ data: { accountId, ...dispute } });
      // Whatever was bought, a card whose owner contests a charge is not charged again unasked.
      await tx.account.update({ where: { id: accountId }, data: SWITCHED_OFF });
      const invoiceId = (await tx.invoice.findFirst({ where: { accountId, paymentId } }))?.id ?? null;
      const data = { disputeId: id, paymentId, invoiceId, amount: fromMicros(amountMicros), currency, reason, status };
      await this.outbox.append(tx, accountId, { type: 'payment.disputed', data });
    });
  }

  private copy(accountId: string, refund: RefundState): Promise<void> {
    const { id, paymentId, status, amountMicros, currency, createdAt, reason, failureReason } = refund;
    const where = { accountId_id: { accountId, id } };
    return this.locks.hold(accountId, async (tx) => {
      if ((await tx.refund.findUnique({ where }))?.status === status) return;
      const create = { accountId, id, paymentId, status, amountMicros, currency, createdAt };
      await tx.refund.upsert({ where, create, update: { status } });
      const invoiceId = (await tx.invoice.findFirst({ where: { accountId, paymentId } }))?.id ?? null;
      const data = { refundId: id, paymentId, invoiceId, amount: fromMicros(amountMicros), currency, reason };
      if (status === 'succeeded') await this.outbox.append(tx, accountId, { type: 'payment.refunded', data });
      if (status !== 'failed') return;
      const failed = { ...data, reason: failureReason };
      await this.outbox.append(tx, accountId, { type: 'payment.refund_failed', data: failed });
    });
  }
}
