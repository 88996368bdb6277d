import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { StripeCustomer } from '../../generated/prisma/client.js';
import { CLOCK_MARGIN_MS, KEY_LIFE_MS, PaymentProvider, SpentKey } from '../../payments/payment-provider.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { Mutex } from '../../platform/database/mutex.js';
import { AccountOwners } from '../account-owners.js';

/** Maps each account to its one customer at the payment provider, by a stored id and never by an email. */
@Injectable()
export class Customers {
  constructor(
    private readonly database: Database,
    private readonly provider: PaymentProvider,
    private readonly owners: AccountOwners,
    private readonly mutex: Mutex,
    private readonly clock: Clock,
  ) {}

  /** A customer that was deleted and replaced is still known by its checkouts, since money can yet arrive for them. */
  async accountOf(customerId: string): Promise<string | null> {
    const { stripeCustomer, checkout } = this.database.prisma;
    const query = { where: { customerId }, select: { accountId: true } };
    return ((await stripeCustomer.findUnique(query)) ?? (await checkout.findFirst(query)))?.accountId ?? null;
  }

  /** The id of the account's customer, which is made if need be. Do not call it under a `Mutex`. */
  async ensure(accountId: string): Promise<string> {
    return (
      (await this.recordOf(accountId))?.customerId ??
      this.mutex.run(`customer:${accountId}`, () => this.create(accountId))
    );
  }

  /** For a customer that was deleted at the provider. The next `ensure` makes another. */
  async forget(accountId: string, customerId: string): Promise<void> {
    await this.database.prisma.stripeCustomer.deleteMany({ where: { accountId, customerId } });
  }

  private async create(accountId: string): Promise<string> {
    const intent = (await this.recordOf(accountId)) ?? (await this.recordIntent(accountId));
    if (intent.customerId) return intent.customerId;
    const customerId = await this.resolve(intent);
    await this.database.prisma.stripeCustomer.update({ where: { accountId }, data: { customerId } });
    return customerId;
  }

  /** Repeats the request while its key protects it. After that, an earlier try may have worked, so it looks first. */
  private async resolve(intent: StripeCustomer): Promise<string> {
    const requestedMs = intent.requestedAt.getTime();
    if (this.clock.nowMs() - requestedMs < KEY_LIFE_MS) {
      try {
        return await this.request(intent);
      } catch (error) {
        if (!(error instanceof SpentKey)) throw error;
      }
    }
    const from = new Date(requestedMs - CLOCK_MARGIN_MS);
    const to = new Date(requestedMs + KEY_LIFE_MS + CLOCK_MARGIN_MS);
    const found = await this.provider.findCustomer(intent.intentId, from, to);
    return found ?? this.request(await this.recordIntent(intent.accountId));
  }

  private request({ accountId, intentId, email, name }: StripeCustomer): Promise<string> {
    return this.provider.createCustomer({ accountId, intentId, email, name }, `customer:${intentId}`);
  }

  private async recordIntent(accountId: string): Promise<StripeCustomer> {
    const { user, org } = await this.owners.of(accountId);
    const intent = {
      intentId: randomUUID(),
      email: user?.email ?? null,
      name: org?.name ?? null,
      requestedAt: this.clock.now(),
    };
    return this.database.prisma.stripeCustomer.upsert({
      where: { accountId },
      create: { accountId, ...intent },
      update: intent,
    });
  }

  private recordOf(accountId: string): Promise<StripeCustomer | null> {
    return this.database.prisma.stripeCustomer.findUnique({ where: { accountId } });
  }
}
