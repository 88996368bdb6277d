import { randomInt, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { Addresses } from '../platform/http/addresses.js';
import { DueWork } from '../platform/jobs/due-work.js';
import { Books } from './books.js';
import { readFaults, type WebhookFault } from './control/faults.js';

const COPIES: Record<WebhookFault, number> = { normal: 1, shuffle: 1, duplicate: 3, drop: 0 };

/** Runs the sandbox's work one transaction at a time across all processes, so no resource has to think about races. */
@Injectable()
export class SandboxStore {
  private lastInLine: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly addresses: Addresses,
    private readonly dueWork: DueWork,
  ) {}

  open<Result>(work: (books: Books) => Promise<Result>): Promise<Result> {
    // Not `Mutex`: the hub calls the sandbox while it holds one, and such callers could take all of its connections.
    const turn = this.lastInLine.then(() => this.transact(work));
    this.lastInLine = turn.catch(() => undefined);
    return turn;
  }

  private async transact<Result>(work: (books: Books) => Promise<Result>): Promise<Result> {
    const { result, hasEvents } = await this.database.transaction(async (tx) => {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended('sandbox-store', 0))`;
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
