import { Injectable, type OnModuleInit } from '@nestjs/common';
import { AccountLocks } from '../accounts/account-locks.js';
import { CustomerSync, type SyncedCustomer } from '../accounts/customers/customer-sync.js';
import { Outbox } from '../events/outbox.js';
import type { OverageBill } from '../generated/prisma/client.js';
import { InvoiceProvider, type InvoiceState } from '../payments/invoice-provider.js';
import { HOUR_MS } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { isUuid } from '../platform/http/fields.js';
import { invoiceEvents, type PlacedInvoice } from './invoice-events.js';
import { presentLine } from './invoices.dto.js';
import { OverageDebts } from './overage/overage-debts.js';
import { RefundSync } from './refunds/refund-sync.js';
import { TakeBacks } from './refunds/take-backs.js';

const CHANGING_STATUSES = ['draft', 'open', 'uncollectible'];
const MOST_REFETCHED = 50;
/** An invoice can reach Stripe's list after a younger one. */
const OVERLAP_MS = HOUR_MS;

/** The step of a customer's sync that copies the new invoices, and those that can still change. */
@Injectable()
export class InvoiceSync implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly provider: InvoiceProvider,
    private readonly locks: AccountLocks,
    private readonly outbox: Outbox,
    private readonly debts: OverageDebts,
    private readonly refunds: RefundSync,
    private readonly takeBacks: TakeBacks,
    private readonly sync: CustomerSync,
  ) {}

  /** Later than the steps that constructors register, so that an invoice finds its subscription. */
  onModuleInit(): void {
    this.sync.register(async (customer) => {
      await this.run(customer);
      await this.refunds.run(customer);
    });
    this.sync.register(({ accountId }) => this.takeBacks.run(accountId));
  }

  private async run({ accountId, customerId }: SyncedCustomer): Promise<void> {
    const { invoice: table } = this.database.prisma;
    const changing = await table.findMany({
      where: { accountId, status: { in: CHANGING_STATUSES } },
      orderBy: { position: 'desc' },
      take: MOST_REFETCHED,
    });
    const listed = customerId ? await this.copyRecent(accountId, customerId) : [];
    for (const { id, customerId: owner } of changing.filter((stored) => !listed.includes(stored.id))) {
      const state = await this.provider.get(id);
      if (state) await this.copy(accountId, owner, state);
      else await table.updateMany({ where: { accountId, id, status: 'draft' }, data: { status: 'deleted' } });
    }
  }

  /** Oldest first, so that a sync that dies leaves no gap behind the newest copy. Gives the ids. */
  private async copyRecent(accountId: string, customerId: string): Promise<string[]> {
    const { _max: newest } = await this.database.prisma.invoice.aggregate({
      where: { accountId, customerId },
      _max: { createdAt: true },
    });
    const since = newest.createdAt ? new Date(newest.createdAt.getTime() - OVERLAP_MS) : undefined;
    const states = await this.provider.list(customerId, since);
    for (const state of states) await this.copy(accountId, customerId, state);
    return states.map(({ id }) => id);
  }

  private async copy(accountId: string, customerId: string, state: InvoiceState): Promise<void> {
    const { id, number, status, totalMicros, dueMicros, currency, url, pdfUrl, paymentId, createdAt } = state;
    const where = { accountId_id: { accountId, id } };
    // Syncs of one account take turns, so nothing changes the copy meanwhile.
    const before = await this.database.prisma.invoice.findUnique({ where });
    if (before && !CHANGING_STATUSES.includes(before.status)) return;
    await this.locks.hold(accountId, async (tx) => {
      const bill = await tx.overageBill.findFirst({ where: { accountId, invoiceId: id } });
      const placed = await place(tx, accountId, state, bill);
      const row = {
        accountId,
        id,
        customerId,
        number,
        status,
        totalMicros,
        dueMicros,
        currency,
        url,
        pdfUrl,
        paymentId,
        kind: placed.kind,
        subscriptionId: placed.subscriptionId,
        lines: state.lines.map(presentLine),
        createdAt,
        isProcessing: state.isProcessing,
        failureKey: state.failure?.key,
      };
      await tx.invoice.upsert({ where, create: row, update: row });
      await this.outbox.append(tx, accountId, ...invoiceEvents(before, placed));
      if (bill) await this.debts.follow(tx, bill, state);
    });
  }
}

async function place(
  tx: Transaction,
  accountId: string,
  state: InvoiceState,
  bill: OverageBill | null,
): Promise<PlacedInvoice> {
  if (bill) {
    // The hub retries these, and not Stripe.
    const { subscriptionId, nextAttemptAt } = bill;
    return { state: { ...state, nextAttemptAt }, kind: 'overage', subscriptionId };
  }
  if (state.subscriptionId) {
    const subscription = await tx.subscription.findFirst({ where: { accountId, stripeId: state.subscriptionId } });
    return { state, kind: 'subscription', subscriptionId: subscription?.id ?? null };
  }
  const { checkout_id: id } = state.metadata;
  const checkout = id && isUuid(id) ? await tx.checkout.findFirst({ where: { accountId, id } }) : null;
  const purchase = checkout && (await tx.subscription.findFirst({ where: { checkoutId: checkout.id } }));
  return { state, kind: checkout?.kind ?? 'other', subscriptionId: purchase?.id ?? null };
}
