import { Injectable } from '@nestjs/common';
import type { Organisation, User } from '../generated/prisma/client.js';
import { Database } from '../platform/database/database.js';

/** Exactly one of the two is there. */
interface AccountOwner {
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
