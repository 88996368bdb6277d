import { Injectable } from '@nestjs/common';
import { DueWork } from '../platform/jobs/due-work.js';
import { RESOURCES } from './resources/index.js';
import { SandboxStore } from './sandbox-store.js';
import type { StripeObject } from './stripe-object.js';

const MOST_AT_ONCE = 50;

/** Does what Stripe does by itself as time passes, such as expiring a session. */
@Injectable()
export class TimedChanges {
  constructor(
    private readonly store: SandboxStore,
    dueWork: DueWork,
  ) {
    dueWork.register({
      name: 'sandbox_objects',
      dueAtSql: 'SELECT min(due_at) FROM sandbox_objects',
      runDue: (now) => this.runDue(now),
    });
  }

  private runDue(now: Date): Promise<void> {
    return this.store.open(async (books) => {
      // One at a time, because a change to one object can put off or bring on a change to another.
      for (let done = 0; done < MOST_AT_ONCE; done++) {
        const due = await books.tx.sandboxObject.findFirst({
          where: { dueAt: { lte: now } },
          orderBy: [{ dueAt: 'asc' }, { position: 'asc' }],
        });
        if (!due) return;
        const resource = RESOURCES.find(({ type }) => type === due.type);
        if (!resource?.whenDue) throw new Error(`Nothing handles a ${due.type} that falls due`);
        await resource.whenDue(books, due.data as StripeObject);
      }
    });
  }
}
