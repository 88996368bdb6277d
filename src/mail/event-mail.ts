import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import { envelopeOf } from '../events/envelope.js';
import { EventRelay } from '../events/event-relay.js';
import type { Event, StripeCustomer } from '../generated/prisma/client.js';
import type { Transaction } from '../platform/database/database.js';
import { Addresses } from '../platform/http/addresses.js';
import { Logger } from '../platform/logger.js';
import { letterFor } from './event-letters.js';
import type { KindOfLetter } from './letter-writer.js';
import { Mailer } from './mailer.js';
import { recipientsOf } from './recipients.js';

/** Turns events into mail to the people who pay. */
@Injectable()
export class EventMail {
  constructor(
    private readonly mailer: Mailer,
    private readonly catalogs: Catalogs,
    private readonly addresses: Addresses,
    private readonly logger: Logger,
    relay: EventRelay,
  ) {
    if (mailer.isOn) relay.subscribe((tx, events) => this.queue(tx, events));
  }

  private async queue(tx: Transaction, events: Event[]): Promise<void> {
    const written = events.flatMap((event) => {
      const letter = this.write(event);
      return letter && event.accountId ? { accountId: event.accountId, letter, event } : [];
    });
    if (written.length === 0) return;
    const imported = await tx.stripeCustomer.findMany({
      where: { accountId: { in: written.map(({ accountId }) => accountId) }, historySequence: { gt: 0 } },
    });
    const letters = written.filter(({ event }) => !imported.some((customer) => isHistory(event, customer)));
    const recipients = await recipientsOf(tx, [...new Set(letters.map(({ accountId }) => accountId))]);
    await this.mailer.queue(
      tx,
      letters.flatMap(({ accountId, letter }) => recipients.get(accountId)?.map((to) => ({ ...letter, to })) ?? []),
    );
  }

  private write(event: Event): KindOfLetter | undefined {
    const envelope = envelopeOf(event);
    const linkTo = (section: string): string => {
      const url = new URL(`${this.addresses.publicUrl}/billing#${section}`);
      if (event.products[0]) url.searchParams.set('product', event.products[0]);
      if (envelope.data.org) url.searchParams.set('org', envelope.data.org.id);
      return url.href;
    };
    const context = { catalog: this.catalogs.current, versions: this.catalogs.allVersions(), linkTo };
    try {
      return letterFor(envelope, context);
    } catch (err) {
      this.logger.error("An event's mail cannot be written, and is left out", { eventId: event.id, err });
      return undefined;
    }
  }
}

/** An imported customer's first sync finds their whole past at Stripe, which is no news to them. */
function isHistory({ accountId, type, sequence }: Event, customer: StripeCustomer): boolean {
  const isFromStripe = /^(subscription|invoice|payment)\./.test(type);
  return isFromStripe && accountId === customer.accountId && sequence <= customer.historySequence;
}
