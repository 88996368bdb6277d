import { Injectable } from '@nestjs/common';
import type { Organisation, User } from '../generated/prisma/client.js';
import { Database, type Transaction } from '../platform/database/database.js';

/** Exactly one of the two is there. */
export interface AccountOwner {
  user: User | null;
  org: Organisation | null;
}

@Injectable()
export class AccountOwners {
  constructor(private readonly database: Database) {}

  of(accountId: string): Promise<AccountOwner> {
    return this.database.prisma.account.findUniqueOrThrow({
      where: { id: accountId },
      select: { user: true, org: true },
    });
  }
}

/** Whatever changes an account's money or plans takes this lock first, and holds it to the commit. */
export async function lockAccount(tx: Transaction, accountId: string): Promise<void> {
  await tx.$executeRaw`SELECT FROM accounts WHERE id = ${accountId}::uuid FOR NO KEY UPDATE`;
}
