import { randomInt, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { lockName } from '../platform/database/named-lock.js';
import { Addresses } from '../platform/http/addresses.js';
import { DueWork } from '../platform/jobs/due-work.js';
import { Turns } from '../platform/turns.js';
import { Books } from './books.js';
import { readFaults, type WebhookFault } from './control/faults.js';

const COPIES: Record<WebhookFault, number> = { normal: 1, shuffle: 1, duplicate: 3, drop: 0 };

/** Runs the sandbox's work one transaction at a time across all processes, so no resource has to think about races. */
@Injectable()
export class SandboxStore {
  private readonly turns = new Turns();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly addresses: Addresses,
    private readonly dueWork: DueWork,
  ) {}

  open<Result>(work: (books: Books) => Promise<Result>): Promise<Result> {
    // Not `Mutex`: the hub calls the sandbox while it holds one, and such callers could take all of its connections.
    return this.turns.take('books', () => this.transact(work));
  }

  private async transact<Result>(work: (books: Books) => Promise<Result>): Promise<Result> {
    const { result, hasEvents } = await this.database.transaction(async (tx) => {
      await lockName(tx, 'sandbox-store');
      const books = new Books(tx, Math.floor(this.clock.nowMs() / 1000), this.addresses.publicUrl);
      const result = await work(books);
      const hasEvents = books.eventIds.length > 0;
      if (hasEvents) await this.addDeliveries(tx, books.eventIds);
      return { result, hasEvents };
    });
    if (hasEvents) this.dueWork.nudge();
    return result;
  }

  private async addDeliveries(tx: Transaction, eventIds: string[]): Promise<void> {
    const { webhooks } = await readFaults(tx);
    const nowMs = this.clock.nowMs();
    const data = eventIds.flatMap((eventId, index) =>
      Array.from({ length: COPIES[webhooks] }, () => ({
        id: randomUUID(),
        eventId,
        // All are due at once, and the one that has been due longest leaves first.
        dueAt: new Date(nowMs - (webhooks === 'shuffle' ? randomInt(60_000) : eventIds.length - index)),
      })),
    );
    await tx.sandboxDelivery.createMany({ data });
  }
}
