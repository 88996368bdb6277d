import { Injectable } from '@nestjs/common';
import { Users } from '../accounts/users.js';
import { Catalogs } from '../catalog/catalogs.js';
import { Outbox } from '../events/outbox.js';
import { Clock, DAY_MS } from '../platform/clock.js';
import type { Transaction } from '../platform/database/database.js';
import { Wallet } from './wallet.js';

/** Gives the catalog's sign-up grant in the transaction that creates a user, which happens once. */
@Injectable()
export class SignupGrants {
  constructor(
    private readonly catalogs: Catalogs,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    users: Users,
  ) {
    users.onCreated((tx, ids) => this.grant(tx, ids));
  }

  /** The accounts are new and alike, so a thousand take the same few statements as one. */
  private async grant(tx: Transaction, ids: string[]): Promise<void> {
    const catalog = this.catalogs.current;
    const { signupGrant } = catalog.credits;
    if (!signupGrant) return;
    const { amountMicros, expiresInDays, priority } = signupGrant;
    const now = this.clock.now();
    const expiresAt = expiresInDays ? new Date(now.getTime() + expiresInDays * DAY_MS) : undefined;
    const where = { id: { in: ids } };
    const wallets = (await tx.account.findMany({ where })).map((account) => new Wallet(account, [], catalog, now));
    for (const wallet of wallets) wallet.add({ kind: 'signup', amountMicros, expiresAt, priority, onceKey: 'signup' });

    await tx.ledgerEntry.createMany({ data: wallets.flatMap(({ entries }) => entries) });
    await tx.creditGrant.createMany({ data: wallets.flatMap(({ grants }) => grants) });
    await tx.account.updateMany({
      where,
      data: { balanceMicros: amountMicros, ledgerSequence: 1, nextExpiryAt: expiresAt },
    });
    await this.outbox.appendAll(
      tx,
      wallets.flatMap(({ account, events }) => events.map((event) => ({ accountId: account.id, event }))),
    );
  }
}
