import { Injectable } from '@nestjs/common';
import type { Event } from '../generated/prisma/client.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { lockName } from '../platform/database/named-lock.js';
import { DueWork } from '../platform/jobs/due-work.js';

const EVENTS_AT_ONCE = 200;

/**
 * Stores what must follow from events, in the transaction that marks them relayed, so it happens once. It must call
 * nothing outside the database. If it throws, all events wait, so it deals with a single bad one itself.
 */
type Subscriber = (tx: Transaction, events: Event[]) => Promise<void>;

/** Takes committed events out of the outbox, and hands them to webhooks and mail. */
@Injectable()
export class EventRelay {
  private readonly subscribers: Subscriber[] = [];

  constructor(
    private readonly database: Database,
    private readonly dueWork: DueWork,
  ) {
    dueWork.register({
      name: 'events',
      dueAtSql: 'SELECT created_at FROM events WHERE NOT is_relayed ORDER BY position LIMIT 1',
      runDue: () => this.relay(),
    });
  }

  subscribe(subscriber: Subscriber): void {
    this.subscribers.push(subscriber);
  }

  private async relay(): Promise<void> {
    await this.database.transaction(async (tx) => {
      // Workers take turns, so that an account's events are handed on in their order.
      await lockName(tx, 'event-relay');
      const claimed = await tx.$queryRaw<{ id: string }[]>`
        UPDATE events SET is_relayed = true WHERE position = ANY (ARRAY(
          SELECT position FROM events WHERE NOT is_relayed ORDER BY position LIMIT ${EVENTS_AT_ONCE}))
        RETURNING id`;
      if (claimed.length === 0) return;
      const ids = claimed.map(({ id }) => id);
      const events = await tx.event.findMany({ where: { id: { in: ids } }, orderBy: { position: 'asc' } });
      for (const subscriber of this.subscribers) await subscriber(tx, events);
    });
    this.dueWork.nudge();
  }
}
