import { Injectable } from '@nestjs/common';
import { Database, type Transaction } from '../platform/database/database.js';
import { Turns } from '../platform/turns.js';

/** Whatever changes an account's money, plans or members holds its lock, up to the commit. */
@Injectable()
export class AccountLocks {
  // Those that wait for one account take one connection between them, and leave the others to other accounts.
  private readonly turns = new Turns();

  constructor(private readonly database: Database) {}

  /** It is not re-entrant: inside `work`, pass the transaction on. */
  hold<Result>(accountId: string, work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    return this.turns.take(accountId, () =>
      this.database.transaction(async (tx) => {
        await tx.$executeRaw`SELECT FROM accounts WHERE id = ${accountId}::uuid FOR NO KEY UPDATE`;
        return work(tx);
      }),
    );
  }
}
