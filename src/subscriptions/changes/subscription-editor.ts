import { Injectable } from '@nestjs/common';
import { billingPageOf } from '../../accounts/billing-page.js';
import { CustomerSync } from '../../accounts/customers/customer-sync.js';
import { ScheduledSyncs } from '../../accounts/customers/scheduled-syncs.js';
import { SubscriptionProvider, type Unpaid } from '../../payments/subscription-provider.js';
import { Clock, MINUTE_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { Refusal } from '../../platform/errors.js';
import { Addresses } from '../../platform/http/addresses.js';
import type { TracedState } from '../sync/from-provider.js';
import { SubscriptionBook } from '../subscription-book.js';
import { SubscriptionSync } from '../sync/subscription-sync.js';
import { statusOf, type Subscription } from '../subscription.js';

export type Ref = Pick<Subscription, 'accountId' | 'id'>;

/** A subscription as both sides have it at this moment. Nothing else changes it through the hub meanwhile. */
export interface Fresh extends TracedState {
  subscription: Subscription;
}

interface Once {
  idempotencyKey: string | undefined;
  /** What a repeat must also ask. */
  request: unknown;
}

export function refusedIn(subscription: Subscription, what: string): Refusal {
  const kinds: Record<string, string> = { given: 'A given plan', purchase: 'A plan that was bought once' };
  return new Refusal(
    'conflict',
    `${kinds[subscription.source] ?? `A subscription that is ${statusOf(subscription)}`} cannot be ${what}.`,
  );
}

/** The frame of every change at Stripe: refetch, act, refetch. */
@Injectable()
export class SubscriptionEditor {
  constructor(
    private readonly database: Database,
    private readonly book: SubscriptionBook,
    private readonly customerSync: CustomerSync,
    private readonly subscriptionSync: SubscriptionSync,
    private readonly syncs: ScheduledSyncs,
    private readonly provider: SubscriptionProvider,
    private readonly addresses: Addresses,
    private readonly clock: Clock,
  ) {}

  /** `what` completes "cannot be …", for a subscription that has ended or that Stripe does not bill. */
  inspect<Result>(
    { accountId, id }: Ref,
    what: string,
    work: (fresh: Fresh, resync: () => Promise<void>) => Promise<Result>,
  ): Promise<Result> {
    return this.customerSync.exclusively(accountId, async (customer, resync) => {
      const states = await this.subscriptionSync.run(customer);
      const subscription = await this.book.find(accountId, id);
      const traced = states.find(({ state }) => state.id === subscription.stripeId);
      if (!traced || subscription.isSurplus) throw refusedIn(subscription, what);
      return work({ ...traced, subscription }, resync);
    });
  }

  async edit(ref: Ref, what: string, work: (fresh: Fresh) => Promise<void>, once?: Once): Promise<Subscription> {
    const { accountId, id } = ref;
    const { prisma } = this.database;
    await this.inspect(ref, what, async (fresh, resync) => {
      const receipt = once?.idempotencyKey && {
        accountId,
        idempotencyKey: once.idempotencyKey,
        request: JSON.stringify([id, what, once.request]),
      };
      if (receipt && (await this.isRepeat(receipt))) return;
      // If the hub dies or Stripe's reply is lost, this sync finds out what happened.
      await this.syncs.request(prisma, accountId, this.clock.after(MINUTE_MS));
      try {
        await work(fresh);
      } catch (error) {
        if (error instanceof Refusal && error.status < 500) await resync();
        if (!(error instanceof Refusal) || error.code !== 'payment_failed') throw error;
        const upgradeUrl = `${await billingPageOf(prisma, this.addresses, accountId)}#invoices`;
        throw new Refusal(error.code, error.message, { ...error.fields, upgradeUrl });
      }
      if (receipt) await prisma.subscriptionRequest.createMany({ data: { ...receipt, createdAt: this.clock.now() } });
      await resync();
    });
    return this.book.find(accountId, id);
  }

  /** An invoice left open by an upgrade could still be paid, and would then apply that upgrade. */
  async dropWhatIsPlanned({ state }: Fresh): Promise<void> {
    if (state.hasPendingUpdate && state.latestInvoice?.status === 'open')
      await this.provider.voidInvoice(state.latestInvoice.id);
    if (state.scheduleId) await this.provider.releaseSchedule(state.scheduleId);
  }

  /** After a decline the invoice is voided, so that no retry of Stripe's can charge it later by surprise. */
  async refuseUnpaid({ invoiceId, cause, message, url }: Unpaid): Promise<never> {
    if (cause === 'declined') await this.provider.voidInvoice(invoiceId);
    const paymentUrl = cause === 'declined' ? undefined : (url ?? undefined);
    throw new Refusal('payment_failed', message, { reason: cause, paymentUrl });
  }

  private async isRepeat({
    request,
    ...where
  }: {
    accountId: string;
    idempotencyKey: string;
    request: string;
  }): Promise<boolean> {
    const first = await this.database.prisma.subscriptionRequest.findFirst({ where });
    if (first && first.request !== request)
      throw new Refusal('idempotency_conflict', 'This idempotency key was used for another change.');
    return first !== null;
  }
}
