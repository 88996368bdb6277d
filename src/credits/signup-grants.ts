import { Injectable } from '@nestjs/common';
import { Users } from '../accounts/users.js';
import { Catalogs } from '../catalog/catalogs.js';
import { Clock, DAY_MS } from '../platform/clock.js';
import type { Transaction } from '../platform/database/database.js';
import { Wallets } from './wallets.js';

/** Gives the catalog's sign-up grant in the transaction that creates a user, which happens once. */
@Injectable()
export class SignupGrants {
  constructor(
    private readonly catalogs: Catalogs,
    private readonly wallets: Wallets,
    private readonly clock: Clock,
    users: Users,
  ) {
    users.onCreated((tx, ids) => this.grant(tx, ids));
  }

  private async grant(tx: Transaction, ids: string[]): Promise<void> {
    const { signupGrant } = this.catalogs.current.credits;
    if (!signupGrant) return;
    const { amountMicros, expiresInDays, priority } = signupGrant;
    const expiresAt = expiresInDays ? this.clock.after(expiresInDays * DAY_MS) : undefined;
    await this.wallets.changeAll(tx, ids, (wallet) => {
      wallet.add({ kind: 'signup', amountMicros, expiresAt, priority, onceKey: 'signup' });
    });
  }
}
