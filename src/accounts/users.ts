import { Injectable } from '@nestjs/common';
import { Outbox } from '../events/outbox.js';
import { Prisma } from '../generated/prisma/client.js';
import { Batcher, gatherReads } from '../platform/batcher.js';
import { Clock } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import type { SubjectName } from '../platform/http/call.js';
import type { KnownUser, UserChange } from './identity.js';

interface Update {
  user: KnownUser;
  change: UserChange;
}

/** Runs in the transaction that creates the users. */
type CreationListener = (tx: Transaction, ids: string[]) => Promise<void>;

/** Creates and updates users. A write that loses a race does nothing, so the caller looks the user up again. */
@Injectable()
export class Users {
  private readonly listeners: CreationListener[] = [];
  private readonly creations = inTurn<SubjectName>(1000, (names) => this.createAll(names));
  private readonly adminReads = gatherReads('admins', (ids: string[]) => this.whichAreAdmins(ids));
  // In line, so that a batch of reports that changes a thousand users takes one connection.
  private readonly updates = inTurn<Update>(1, async (updates) => {
    for (const update of updates) await this.updateOne(update);
  });

  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  onCreated(listener: CreationListener): void {
    this.listeners.push(listener);
  }

  create(name: SubjectName, deadlineMs: number): Promise<void> {
    return this.creations.submit(name, deadlineMs);
  }

  update(user: KnownUser, change: UserChange, deadlineMs: number): Promise<void> {
    return this.updates.submit({ user, change }, deadlineMs);
  }

  isAdmin(id: string, deadlineMs: number): Promise<boolean> {
    return this.adminReads.submit(id, deadlineMs);
  }

  private async whichAreAdmins(ids: string[]): Promise<boolean[]> {
    const admins = await this.database.prisma.user.findMany({ where: { id: { in: ids }, isAdmin: true } });
    return ids.map((id) => admins.some((admin) => admin.id === id));
  }

  private createAll(names: SubjectName[]): Promise<void> {
    const rows = JSON.stringify(names.map(({ email, externalId }) => ({ email, external_id: externalId })));
    const now = this.clock.now();
    return this.database.transaction(async (tx) => {
      // The order keeps two processes that create the same users from waiting for each other.
      const created = await tx.$queryRaw<{ id: string }[]>`
        WITH new_users AS (
          INSERT INTO users (id, email, external_id, created_at)
          SELECT gen_random_uuid(), email, external_id, ${now}::timestamptz
          FROM json_to_recordset(${rows}::json) AS names (email text, external_id text)
          ORDER BY email, external_id
          ON CONFLICT DO NOTHING RETURNING id, created_at
        )
        INSERT INTO accounts (id, created_at) SELECT id, created_at FROM new_users RETURNING id`;
      await this.outbox.appendAll(
        tx,
        created.map(({ id }) => ({ accountId: id, event: { type: 'customer.created', data: {} } })),
      );
      const ids = created.map(({ id }) => id);
      if (ids.length > 0) for (const listener of this.listeners) await listener(tx, ids);
    });
  }

  private async updateOne({ user: { id, email, externalId }, change }: Update): Promise<void> {
    try {
      await this.database.transaction(async (tx) => {
        const { count } = await tx.user.updateMany({ where: { id, email, externalId }, data: change });
        if (count === 0 || !(change.email ?? change.externalId)) return;
        await this.outbox.append(tx, id, {
          type: 'customer.updated',
          data: { previous: { email, userId: externalId } },
        });
      });
    } catch (error) {
      const isTaken = error instanceof Prisma.PrismaClientKnownRequestError && error.code === 'P2002';
      if (!isTaken) throw error;
    }
  }
}

function inTurn<Input>(maxBatch: number, write: (inputs: Input[]) => Promise<void>): Batcher<Input, void> {
  return new Batcher<Input, void>({
    name: 'users',
    maxBatch,
    maxWaiting: 10_000,
    async run(tickets) {
      await write(tickets.map((ticket) => ticket.input));
      for (const ticket of tickets) ticket.resolve();
    },
  });
}
