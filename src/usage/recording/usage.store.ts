import { Injectable } from '@nestjs/common';
import type { PoolClient } from 'pg';
import { Catalogs } from '../../catalog/catalogs.js';
import { Outbox } from '../../events/outbox.js';
import { Database } from '../../platform/database/database.js';
import type { AccountMeter } from '../metering/account-meter.js';
import type { AccountState } from '../metering/account-state.js';
import { holdQuery, holdWriteQuery, toHolds, type HoldRow } from '../holds/hold-queries.js';
import { receiptQuery, toReceipts, type AccountReport, type ReceiptRow } from './receipt-query.js';
import type { Hold, Receipt, Report } from '../metering/report.js';
import { stateQuery, toStates, type StateRequest, type StateRow } from './state-query.js';
import { writeQuery } from './write-query.js';

/** What to do about an account that another transaction has locked. */
export type IfLocked = 'skip' | 'wait';

export interface Wanted {
  states: StateRequest[];
  /** The reports that have an idempotency key. */
  keyed: AccountReport[];
  holdIds: string[];
}

export interface Loaded {
  /** Only those of the accounts whose lock was won. */
  states: AccountState[];
  receipts: ReadonlyMap<Report | undefined, Receipt>;
  holds: ReadonlyMap<string, Hold>;
}

export interface Decided {
  meters: AccountMeter[];
  holds: Hold[];
  nowMs: number;
}

const LOCK_SQL = 'SELECT id FROM accounts WHERE id = ANY ($1::uuid[]) ORDER BY id FOR NO KEY UPDATE';
const LOCKS = {
  skip: { name: 'lock-free-accounts', text: `${LOCK_SQL} SKIP LOCKED` },
  wait: { name: 'lock-accounts', text: LOCK_SQL },
};

/** The hot path's way to the database. Its statements are pipelined, so a transaction takes two round trips. */
@Injectable()
export class UsageStore {
  constructor(
    private readonly database: Database,
    private readonly catalogs: Catalogs,
    private readonly outbox: Outbox,
  ) {}

  async read(requests: StateRequest[]): Promise<AccountState[]> {
    const { rows } = await this.database.hotPool.query<StateRow>(stateQuery(requests));
    return toStates(rows, this.catalogs);
  }

  /** Locks and loads, lets `decide` work in memory, and returns when what it decided is committed. */
  async transact(wanted: Wanted, ifLocked: IfLocked, decide: (loaded: Loaded) => Decided): Promise<void> {
    const client = await this.database.hotPool.connect();
    try {
      await this.write(client, decide(await this.load(client, wanted, ifLocked)));
      client.release();
    } catch (error) {
      // Closing the connection rolls back, also when the server has stopped answering.
      client.release(true);
      throw error;
    }
  }

  private async load(
    client: PoolClient,
    { states: requests, keyed, holdIds }: Wanted,
    ifLocked: IfLocked,
  ): Promise<Loaded> {
    // Loading is a statement of its own, because a statement's snapshot is older than the locks that it wins.
    inOnePacket(client);
    const [, locked, states, receipts, holds] = await Promise.all([
      client.query('BEGIN ISOLATION LEVEL READ COMMITTED'),
      client.query<{ id: string }>({ ...LOCKS[ifLocked], values: [requests.map(({ accountId }) => accountId)] }),
      client.query<StateRow>(stateQuery(requests)),
      keyed.length > 0 ? client.query<ReceiptRow>(receiptQuery(keyed)) : { rows: [] },
      holdIds.length > 0 ? client.query<HoldRow>(holdQuery(holdIds)) : { rows: [] },
    ]);
    const ids = new Set(locked.rows.map(({ id }) => id));
    const rows = states.rows.filter(([id]) => ids.has(id));
    return {
      states: await toStates(rows, this.catalogs),
      receipts: toReceipts(receipts.rows, keyed),
      holds: toHolds(holds.rows),
    };
  }

  private async write(client: PoolClient, { meters, holds, nowMs }: Decided): Promise<void> {
    const changed = meters.filter((meter) => meter.changedCounters.length > 0 || meter.isAccountChanged);
    const alerts = changed.flatMap(({ state, alerts }) => alerts.map((event) => ({ accountId: state.id, event })));
    // All are built before any is sent, so that a fault in building cannot leave a part to be committed.
    const statements = [
      ...(changed.length > 0 ? [writeQuery(changed, nowMs)] : []),
      ...(holds.length > 0 ? [holdWriteQuery(holds)] : []),
      ...(alerts.length > 0 ? [this.outbox.statementFor(alerts)] : []),
      { text: 'COMMIT' },
    ];
    inOnePacket(client);
    // After a statement has failed, PostgreSQL turns the COMMIT into a rollback.
    await Promise.all(statements.map((statement) => client.query(statement)));
  }
}

/** Sends the statements of this tick together. Each write of its own would wake the server, and cost more than the SQL. */
function inOnePacket({ connection: { stream } }: PoolClient): void {
  stream.cork();
  process.nextTick(() => stream.uncork());
}
