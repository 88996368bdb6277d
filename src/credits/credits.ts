import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import type { LedgerEntry } from '../generated/prisma/client.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { invalid, Refusal } from '../platform/errors.js';
import { readPage, type Page, type PageRequest } from '../platform/http/paging.js';
import { fromMicros, fromMicrosOrNull } from '../platform/money/micros.js';
import { calendarMonth } from '../subscriptions/in-force/periods.js';
import { presentEntry, presentGrant, presentReload } from './credits.dto.js';
import type { CreditsAnswer, GrantedAnswer, GrantRequest, TransactionAnswer } from './credits.dto.js';
import { obstacleOf } from './reloads/reload-rules.js';
import { readStatement, type StatementLine } from './statement.js';
import type { Wallet } from './wallet.js';
import { Wallets } from './wallets.js';

@Injectable()
export class Credits {
  constructor(
    private readonly database: Database,
    private readonly wallets: Wallets,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  async summary(accountId: string): Promise<CreditsAnswer> {
    const { balanceMicros, grants, account } = await this.wallets.read(accountId);
    const { startMs } = calendarMonth(this.clock.nowMs());
    return {
      balance: fromMicros(balanceMicros),
      held: fromMicros(account.heldMicros),
      available: fromMicros(balanceMicros - account.heldMicros),
      currency: this.catalogs.current.currency,
      grants: grants.filter((grant) => grant.remainingMicros > 0n).map(presentGrant),
      autoReload: {
        ...presentReload({
          enabled: account.reloadEnabled,
          thresholdMicros: account.reloadThresholdMicros,
          amountMicros: account.reloadAmountMicros,
        }),
        monthlyCap: fromMicrosOrNull(account.reloadCapMicros) ?? undefined,
        obstacle: obstacleOf(account, startMs),
      },
      spendCap: fromMicrosOrNull(account.spendCapMicros),
      spentThisMonth: account.spendMonth?.getTime() === startMs ? fromMicros(account.spendMicros) : 0,
    };
  }

  async transactions(accountId: string, page: PageRequest): Promise<Page<TransactionAnswer>> {
    // The newest entry must agree with the balance, also while an expiry waits for the worker.
    if (page.cursor === undefined) await this.wallets.read(accountId);
    const { ledgerEntry } = this.database.prisma;
    return readPage(
      page,
      (sequence, take) => ledgerEntry.findMany({ where: { accountId, sequence }, orderBy: { sequence: 'desc' }, take }),
      (entry) => entry.sequence,
      presentEntry,
    );
  }

  async statement(accountId: string, page: PageRequest): Promise<Page<StatementLine>> {
    if (page.cursor === undefined) await this.wallets.read(accountId);
    return readStatement(this.database.prisma, accountId, page);
  }

  /** An operator's grant, or with a negative amount a correction. */
  async grant(accountId: string, request: GrantRequest): Promise<GrantedAnswer> {
    const key = request.idempotencyKey && `operator:${request.idempotencyKey}`;
    const { entry, isRepeat } = await this.wallets.changeOnce(accountId, key, (wallet, onceKey) =>
      this.move(wallet, request, onceKey),
    );
    if (entry.amountMicros !== request.amount) {
      throw new Refusal('idempotency_conflict', 'This idempotency key was used with another amount.');
    }
    return { ...presentEntry(entry), balance: fromMicros(entry.balanceAfterMicros), duplicate: isRepeat };
  }

  private move(
    wallet: Wallet,
    { amount, reason, kind, expiresAt, priority }: GrantRequest,
    onceKey?: string,
  ): LedgerEntry {
    if (amount > 0n) {
      if (expiresAt && expiresAt <= this.clock.now()) throw invalid('expiresAt', 'must lie in the future');
      return wallet.add({
        kind: kind === 'referral' ? kind : 'grant',
        amountMicros: amount,
        reason,
        onceKey,
        expiresAt,
        priority,
      });
    }
    const [needless] = Object.entries({ kind, expiresAt, priority }).find(([, value]) => value !== undefined) ?? [];
    if (needless) throw invalid(needless, 'does not apply to a negative amount');
    return wallet.take({ kind: 'correction', amountMicros: -amount, reason, onceKey });
  }
}
