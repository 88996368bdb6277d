import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../accounts/account-locks.js';
import { Catalogs } from '../catalog/catalogs.js';
import { Outbox } from '../events/outbox.js';
import type { CreditGrant, LedgerEntry } from '../generated/prisma/client.js';
import { Clock } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { insertRows } from '../platform/database/insert-rows.js';
import { DueWork } from '../platform/jobs/due-work.js';
import { tryEach } from '../platform/jobs/try-each.js';
import { Wallet } from './wallet.js';

const EXPIRIES_AT_ONCE = 100;

/** Every change to a balance that is not a usage charge goes through here. */
@Injectable()
export class Wallets {
  constructor(
    private readonly database: Database,
    private readonly locks: AccountLocks,
    private readonly catalogs: Catalogs,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    dueWork: DueWork,
  ) {
    const { account } = database.prisma;
    dueWork.register({
      name: 'credit_expiry',
      dueAtSql: 'SELECT min(next_expiry_at) FROM accounts',
      runDue: async (now) => {
        const due = await account.findMany({
          where: { nextExpiryAt: { lte: now } },
          orderBy: { nextExpiryAt: 'asc' },
          take: EXPIRIES_AT_ONCE,
        });
        await tryEach(due, ({ id }) => this.upToDate(id));
      },
    });
  }

  /** Runs `work` under the account's lock, after entering any expiry that is due, and commits all of it together. */
  change<Result>(
    accountId: string,
    work: (wallet: Wallet, tx: Transaction) => Result | Promise<Result>,
  ): Promise<Result> {
    return this.locks.hold(accountId, async (tx) => {
      const account = await tx.account.findUniqueOrThrow({ where: { id: accountId } });
      const grants = await tx.creditGrant.findMany({ where: { accountId, remainingMicros: { gt: 0 } } });
      const wallet = new Wallet(account, grants, this.catalogs.current, this.clock.now());
      const result = await work(wallet, tx);
      await this.store(tx, wallet, grants);
      return result;
    });
  }

  /** Does nothing if an entry has `onceKey` already, and then gives that entry. */
  changeOnce(
    accountId: string,
    onceKey: string | undefined,
    move: (wallet: Wallet, onceKey: string | undefined) => LedgerEntry,
  ): Promise<{ entry: LedgerEntry; isRepeat: boolean }> {
    return this.change(accountId, async (wallet, tx) => {
      const first = onceKey === undefined ? null : await tx.ledgerEntry.findFirst({ where: { accountId, onceKey } });
      return { entry: first ?? move(wallet, onceKey), isRepeat: first !== null };
    });
  }

  /** `change` for many accounts in a few statements. The transaction must hold their locks. */
  async changeAll(tx: Transaction, accountIds: string[], work: (wallet: Wallet) => void): Promise<void> {
    if (accountIds.length === 0) return;
    const accounts = await tx.account.findMany({ where: { id: { in: accountIds } } });
    const grants = new Map(accountIds.map((id) => [id, [] as CreditGrant[]]));
    const where = { accountId: { in: accountIds }, remainingMicros: { gt: 0 } };
    for (const grant of await tx.creditGrant.findMany({ where })) grants.get(grant.accountId)?.push(grant);
    const now = this.clock.now();
    const wallets = accounts.map((one) => new Wallet(one, grants.get(one.id) ?? [], this.catalogs.current, now));
    for (const wallet of wallets) work(wallet);

    const keepingRest = 'ON CONFLICT (account_id, id) DO UPDATE SET remaining_micros = excluded.remaining_micros';
    await insertRows(
      tx,
      'credit_grants',
      wallets.flatMap((wallet) => wallet.grants),
      keepingRest,
    );
    await insertRows(
      tx,
      'ledger_entries',
      wallets.flatMap((wallet) => wallet.entries),
    );
    const totals = wallets.map(({ account: { id }, balanceMicros, ledgerSequence, nextExpiryAt: expiry }) => ({
      id,
      expiry,
      balance: String(balanceMicros),
      sequence: String(ledgerSequence),
    }));
    await tx.$executeRaw`
      UPDATE accounts SET balance_micros = balance, ledger_sequence = sequence, next_expiry_at = expiry
      FROM json_to_recordset(${JSON.stringify(totals)}::json)
        AS new (id uuid, expiry timestamptz, balance bigint, sequence bigint)
      WHERE accounts.id = new.id`;
    await this.outbox.appendAll(
      tx,
      wallets.flatMap(({ account, events }) => events.map((event) => ({ accountId: account.id, event }))),
    );
  }

  /** From one snapshot. It takes the account's lock only if an expiry must be entered first. */
  async read(accountId: string): Promise<Wallet> {
    const { prisma } = this.database;
    const [account, grants] = await prisma.$transaction(
      [
        prisma.account.findUniqueOrThrow({ where: { id: accountId } }),
        prisma.creditGrant.findMany({ where: { accountId, remainingMicros: { gt: 0 } } }),
      ],
      { isolationLevel: 'RepeatableRead' },
    );
    const wallet = new Wallet(account, grants, this.catalogs.current, this.clock.now());
    return wallet.entries.length === 0 ? wallet : this.upToDate(accountId);
  }

  upToDate(accountId: string): Promise<Wallet> {
    return this.change(accountId, (wallet) => wallet);
  }

  private async store(tx: Transaction, wallet: Wallet, before: CreditGrant[]): Promise<void> {
    const { account, balanceMicros, ledgerSequence, nextExpiryAt, entries } = wallet;
    await this.outbox.append(tx, account.id, ...wallet.events);
    if (entries.length === 0 && nextExpiryAt?.getTime() === account.nextExpiryAt?.getTime()) return;
    const stored = new Map(before.map((grant) => [grant.id, grant.remainingMicros]));
    for (const grant of wallet.grants) {
      const { accountId, id, remainingMicros } = grant;
      if (!stored.has(id)) await tx.creditGrant.createMany({ data: grant });
      else if (stored.get(id) !== remainingMicros) {
        await tx.creditGrant.updateMany({ where: { accountId, id }, data: { remainingMicros } });
      }
    }
    await tx.ledgerEntry.createMany({ data: entries });
    await tx.account.updateMany({ where: { id: account.id }, data: { balanceMicros, ledgerSequence, nextExpiryAt } });
  }
}
