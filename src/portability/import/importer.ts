import { Injectable } from '@nestjs/common';
import { Catalogs } from '../../catalog/catalogs.js';
import { Clock } from '../../platform/clock.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { messageOf } from '../../platform/errors.js';
import type { CustomerFile, CustomerRow } from '../file/customer-file.js';
import { ImportStore } from './import.store.js';
import { decide, type Decision } from './row-decision.js';
import { Tally } from './tally.js';

const ROWS_AT_ONCE = 1000;
const MOST_ATTEMPTS = 5;
/** A unique violation or a deadlock: a request made one of the users or links meanwhile. */
const LOST_RACE = /\b(23505|40P01)\b/;

export interface ImportOptions {
  givesStripePlans: boolean;
  onProgress(rowsDone: number): void;
}

/** Brings existing customers in. */
@Injectable()
export class Importer {
  constructor(
    private readonly database: Database,
    private readonly store: ImportStore,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  /** Finds every fault and what would change, and writes nothing. */
  async check(file: CustomerFile, options: ImportOptions): Promise<Tally> {
    const tally = new Tally();
    const firstRows = new Map<string, number>();
    for await (const rows of batchesOf(file, options)) {
      for (const decision of await this.decideAll(this.database.prisma, rows, options, false)) {
        const { row } = decision.row;
        tally.add(decision);
        for (const [what, first] of repeats(decision, firstRows)) {
          // Neither is imported, since nothing says which is right.
          tally.addFault(row, `row ${first} has the same ${what}`);
          if (!tally.faults.has(first)) tally.addFault(first, `row ${row} has the same ${what}`);
        }
      }
    }
    return tally;
  }

  /** Writes the rows in which `check` found no fault. Each batch is decided again under its locks. */
  async write(file: CustomerFile, checked: Tally, options: ImportOptions): Promise<Tally> {
    const tally = new Tally(checked.faults);
    for await (const rows of batchesOf(file, options)) {
      const sound = rows.filter(({ row }) => !checked.faults.has(row));
      for (const decision of await this.writeBatch(sound, options)) tally.add(decision);
    }
    return tally;
  }

  private async writeBatch(rows: CustomerRow[], options: ImportOptions): Promise<Decision[]> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.database.transaction(async (tx) => {
          const decisions = await this.decideAll(tx, rows, options, true);
          const firstRows = new Map<string, number>();
          for (const decision of decisions) {
            for (const [what, first] of repeats(decision, firstRows))
              decision.faults.push(`row ${first} has the same ${what}`);
          }
          const sound = decisions.filter(({ faults }) => faults.length === 0);
          await this.store.write(tx, sound, this.clock.now());
          return decisions;
        });
      } catch (error) {
        if (attempt === MOST_ATTEMPTS || !LOST_RACE.test(messageOf(error))) throw error;
      }
    }
  }

  private async decideAll(
    tx: Transaction,
    rows: CustomerRow[],
    { givesStripePlans }: ImportOptions,
    locks: boolean,
  ): Promise<Decision[]> {
    const known = await this.store.load(tx, rows, { locks });
    const terms = { catalogs: this.catalogs, now: this.clock.now(), givesStripePlans };
    return rows.map((row) => decide(row, known, terms));
  }
}

/** What the row shares with earlier ones, with the first of those. It adds the row to `firstRows`. */
function repeats({ row, user }: Decision, firstRows: Map<string, number>): [what: string, row: number][] {
  const names = { email: row.email, 'user id': row.externalId, user: user?.id, 'Stripe customer': row.customerId };
  const shared = new Map<number, string>();
  for (const [what, name] of Object.entries(names)) {
    if (!name) continue;
    const first = firstRows.get(`${what}:${name}`);
    if (first === undefined) firstRows.set(`${what}:${name}`, row.row);
    else if (!shared.has(first)) shared.set(first, what);
  }
  return [...shared].map(([first, what]) => [what, first]);
}

async function* batchesOf(file: CustomerFile, options: ImportOptions): AsyncGenerator<CustomerRow[]> {
  let batch: CustomerRow[] = [];
  let done = 0;
  for await (const row of file.rows()) {
    if (batch.push(row) < ROWS_AT_ONCE) continue;
    yield batch;
    options.onProgress((done += batch.length));
    batch = [];
  }
  if (batch.length === 0) return;
  yield batch;
  options.onProgress(done + batch.length);
}
