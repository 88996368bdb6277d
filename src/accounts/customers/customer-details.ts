import { Injectable } from '@nestjs/common';
import { EventRelay } from '../../events/event-relay.js';
import type { Event } from '../../generated/prisma/client.js';
import { CustomerGone, PaymentProvider } from '../../payments/payment-provider.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { AccountOwners } from '../account-owners.js';
import { CustomerSync } from './customer-sync.js';
import { ScheduledSyncs } from './scheduled-syncs.js';

/** Passes a new email or name on to Stripe. What finance edits there stays, until the hub's own value changes. */
@Injectable()
export class CustomerDetails {
  constructor(
    private readonly database: Database,
    private readonly provider: PaymentProvider,
    private readonly owners: AccountOwners,
    private readonly syncs: ScheduledSyncs,
    sync: CustomerSync,
    relay: EventRelay,
  ) {
    sync.register(({ accountId }) => this.push(accountId));
    relay.subscribe((tx, events) => this.requestSyncs(tx, events));
  }

  private async requestSyncs(tx: Transaction, events: Event[]): Promise<void> {
    const changed = events.filter(({ type }) => type === 'customer.updated' || type === 'org.updated');
    if (changed.length === 0) return;
    const where = { accountId: { in: changed.map(({ accountId }) => accountId) } };
    for (const { accountId } of await tx.stripeCustomer.findMany({ where })) await this.syncs.request(tx, accountId);
  }

  private async push(accountId: string): Promise<void> {
    const { stripeCustomer: table } = this.database.prisma;
    const sent = await table.findUnique({ where: { accountId } });
    if (!sent?.customerId) return;
    const { user, org } = await this.owners.of(accountId);
    const details = { email: user?.email ?? null, name: org?.name ?? null };
    if (details.email === sent.email && details.name === sent.name) return;
    const change = user ? { email: details.email } : { name: details.name };
    await this.provider.updateCustomer(sent.customerId, change).catch((error: unknown) => {
      if (!(error instanceof CustomerGone)) throw error;
    });
    await table.updateMany({ where: { accountId, customerId: sent.customerId }, data: details });
  }
}
