import { Injectable } from '@nestjs/common';
import { CustomerSync } from '../accounts/customers/customer-sync.js';
import { Catalogs } from '../catalog/catalogs.js';
import { Outbox } from '../events/outbox.js';
import type { Checkout } from '../generated/prisma/client.js';
import { PaymentProvider, type CheckoutState } from '../payments/payment-provider.js';
import { Database } from '../platform/database/database.js';
import { CheckoutKinds } from './checkout-kinds.js';
import { eventDataOf, UNDECIDED } from './checkout-record.js';

/** The step of a customer's sync that brings the undecided checkouts up to date. */
@Injectable()
export class CheckoutSync {
  constructor(
    private readonly database: Database,
    private readonly provider: PaymentProvider,
    private readonly kinds: CheckoutKinds,
    private readonly catalogs: Catalogs,
    private readonly outbox: Outbox,
    sync: CustomerSync,
  ) {
    sync.register(({ accountId }) => this.syncAccount(accountId));
  }

  private async syncAccount(accountId: string): Promise<void> {
    const checkouts = await this.database.prisma.checkout.findMany({
      where: { accountId, status: { in: UNDECIDED } },
      orderBy: { openedAt: 'asc' },
    });
    // Each checkout names its own customer, because money can still arrive for one that has been deleted and replaced.
    const listed = new Map<string, CheckoutState[]>();
    for (const checkout of checkouts) {
      const { customerId, openedAt, sessionId } = checkout;
      if (!customerId || !openedAt) throw new Error(`The checkout ${checkout.id} is open without a session`);
      const states = listed.get(customerId) ?? (await this.provider.listCheckouts(customerId, openedAt));
      listed.set(customerId, states);
      const state = states.find((candidate) => candidate.sessionId === sessionId);
      if (state && state.status !== checkout.status) await this.match(checkout, state);
    }
  }

  private async match(checkout: Checkout, state: CheckoutState): Promise<void> {
    const { status, paymentId, paymentMethodId } = state;
    if (status === 'completed') await this.kinds.handlerOf(checkout).fulfil(checkout, state);

    const { id, accountId, planVersionId } = checkout;
    await this.catalogs.loadVersions(planVersionId === null ? [] : [planVersionId]);
    const isDecided = !UNDECIDED.includes(status);
    await this.database.transaction(async (tx) => {
      const { count } = await tx.checkout.updateMany({
        where: { id, status: { in: UNDECIDED } },
        data: { status, paymentId, paymentMethodId, ...(isDecided && { dueAt: null }) },
      });
      if (count === 0 || !isDecided) return;
      const data = eventDataOf(checkout, this.catalogs);
      const reason = status === 'failed' ? 'payment_failed' : 'abandoned';
      await this.outbox.append(
        tx,
        accountId,
        status === 'completed'
          ? { type: 'checkout.completed', data }
          : { type: 'checkout.expired', data: { ...data, reason } },
      );
    });
  }
}
