import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Customers } from '../accounts/customers/customers.js';
import { requireOpenAccount } from '../accounts/open-account.js';
import { Catalogs } from '../catalog/catalogs.js';
import { Outbox } from '../events/outbox.js';
import type { Checkout } from '../generated/prisma/client.js';
import {
  CustomerGone,
  PaymentProvider,
  SpentKey,
  type OpenedCheckout,
  type Purchase,
} from '../payments/payment-provider.js';
import { Clock } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { Mutex } from '../platform/database/mutex.js';
import { Refusal } from '../platform/errors.js';
import { Addresses } from '../platform/http/addresses.js';
import type { Subject } from '../platform/http/call.js';
import { eventDataOf, nextRecheckAt } from './checkout-record.js';

interface CheckoutOrder {
  /** One that `CheckoutKinds` has a handler for. */
  kind: string;
  subject: Subject;
  purchase: Purchase;
  returnUrl: string;
  cancelUrl?: string;
  idempotencyKey?: string;
  plan?: Pick<Checkout, 'planVersionId' | 'interval' | 'seats' | 'promoCode'>;
  /** Asked in the transaction that records the checkout, if the purchase has a trial. */
  mayStartTrial?(tx: Transaction): Promise<boolean>;
}

interface OpenCheckout {
  /** The payment page. */
  url: string;
  trialDays: number;
}

@Injectable()
export class CheckoutOpener {
  constructor(
    private readonly database: Database,
    private readonly provider: PaymentProvider,
    private readonly customers: Customers,
    private readonly catalogs: Catalogs,
    private readonly outbox: Outbox,
    private readonly addresses: Addresses,
    private readonly mutex: Mutex,
    private readonly clock: Clock,
  ) {}

  /** A repeat under the order's idempotency key gives the same checkout. */
  async open(order: CheckoutOrder): Promise<OpenCheckout> {
    this.addresses.requireAllowed('returnUrl', order.returnUrl);
    this.addresses.requireAllowed('cancelUrl', order.cancelUrl);
    const checkout = await this.database.transaction((tx) => this.record(tx, order));
    const { trialDays } = checkout;
    const purchase = trialDays > 0 ? order.purchase : { ...order.purchase, trial: undefined };
    return { url: checkout.url ?? (await this.openSession(checkout, purchase)), trialDays };
  }

  private async openSession(checkout: Checkout, purchase: Purchase): Promise<string> {
    const customerId = await this.customers.ensure(checkout.accountId);
    try {
      return await this.openFor(customerId, checkout.id, purchase);
    } catch (error) {
      if (error instanceof CustomerGone) await this.customers.forget(checkout.accountId, customerId);
      else if (!(error instanceof SpentKey)) throw error;
      // A session that the failed request may have made is harmless: nobody has its address, so it can only expire.
      await this.database.prisma.checkout.update({ where: { id: checkout.id }, data: { attempt: { increment: 1 } } });
      return this.openFor(await this.customers.ensure(checkout.accountId), checkout.id, purchase);
    }
  }

  private async record(tx: Transaction, { kind, subject, purchase, ...order }: CheckoutOrder): Promise<Checkout> {
    const { accountId, userId } = subject;
    const { returnUrl, cancelUrl = null, idempotencyKey } = order;
    const terms = {
      amountMicros: purchase.amountMicros,
      currency: purchase.currency,
      returnUrl,
      cancelUrl,
      ...order.plan,
    };
    const trialDays = purchase.trial && (await order.mayStartTrial?.(tx)) ? purchase.trial.days : 0;
    const id = randomUUID();
    const { checkout: table } = tx;
    await table.createMany({
      data: {
        accountId,
        id,
        kind,
        userId,
        status: 'creating',
        idempotencyKey,
        createdAt: this.clock.now(),
        trialDays,
        ...terms,
      },
      skipDuplicates: true,
    });
    const checkout = await table.findFirstOrThrow({
      where: idempotencyKey === undefined ? { id } : { accountId, kind, idempotencyKey },
    });
    if (Object.entries(terms).every(([field, value]) => checkout[field as keyof typeof terms] === value))
      return checkout;
    throw new Refusal('idempotency_conflict', 'This idempotency key was used with another purchase or return address.');
  }

  private openFor(customerId: string, id: string, purchase: Purchase): Promise<string> {
    return this.mutex.run(`checkout:${id}`, async () => {
      const checkout = await this.database.prisma.checkout.findUniqueOrThrow({ where: { id } });
      if (checkout.url) return checkout.url;
      const { accountId, kind, attempt } = checkout;
      const { plan } = eventDataOf(checkout, this.catalogs);
      const request = {
        customerId,
        purchase,
        collection: this.catalogs.current.checkout,
        description: `${purchase.name} (${kind} ${id}, account ${accountId})`,
        metadata: { account_id: accountId, checkout_id: id, kind, ...(plan && { plan }) },
        successUrl: `${this.addresses.publicUrl}/checkout/${id}/return`,
        cancelUrl: `${this.addresses.publicUrl}/checkout/${id}/cancel`,
      };
      const session = await this.provider.openCheckout(request, `checkout:${id}:${attempt}`);
      return this.markOpen(checkout, customerId, session);
    });
  }

  /** Only the address of the session that is stored ever leaves the hub, so no other can be paid. */
  private markOpen(checkout: Checkout, customerId: string, session: OpenedCheckout): Promise<string> {
    const { id, accountId } = checkout;
    const now = this.clock.now();
    return this.database.transaction(async (tx) => {
      const { count } = await tx.checkout.updateMany({
        where: { id, status: 'creating' },
        data: { status: 'open', customerId, ...session, dueAt: nextRecheckAt(now, now) },
      });
      if (count === 0) throw new Refusal('conflict', 'Another request opened this checkout. Repeat this one.');
      await this.outbox.append(tx, accountId, { type: 'checkout.created', data: eventDataOf(checkout, this.catalogs) });
      // The event has taken the account's lock.
      await requireOpenAccount(tx, accountId);
      return session.url;
    });
  }
}
