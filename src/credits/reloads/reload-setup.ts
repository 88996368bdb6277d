import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../../accounts/account-locks.js';
import { billingPageOf } from '../../accounts/billing-page.js';
import { CustomerSync } from '../../accounts/customers/customer-sync.js';
import { Catalogs } from '../../catalog/catalogs.js';
import type { Account } from '../../generated/prisma/client.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { invalid, Refusal } from '../../platform/errors.js';
import { Addresses } from '../../platform/http/addresses.js';
import { requireOnSale } from '../deposits.js';
import { SWITCHED_OFF } from './reload-rules.js';
import { SavedCards } from './saved-cards.js';

export interface ReloadRequest {
  enabled: boolean;
  threshold?: bigint;
  amount?: bigint;
  monthlyCap?: bigint | null;
}

@Injectable()
export class ReloadSetup {
  constructor(
    private readonly database: Database,
    private readonly locks: AccountLocks,
    private readonly cards: SavedCards,
    private readonly sync: CustomerSync,
    private readonly catalogs: Catalogs,
    private readonly addresses: Addresses,
    private readonly clock: Clock,
  ) {}

  /** Switching off never waits for Stripe. */
  async change(accountId: string, request: ReloadRequest): Promise<void> {
    const where = { id: accountId };
    if (request.enabled) {
      // A fault in the request is named before a missing card.
      this.changesTo(await this.database.prisma.account.findUniqueOrThrow({ where }), request);
      await this.requireCard(accountId);
    }
    await this.locks.hold(accountId, async (tx) => {
      await tx.account.update({ where, data: this.changesTo(await tx.account.findUniqueOrThrow({ where }), request) });
    });
  }

  private changesTo(account: Account, request: ReloadRequest): Partial<Account> {
    const threshold = request.threshold ?? account.reloadThresholdMicros;
    const amount = request.amount ?? account.reloadAmountMicros;
    const cap = request.monthlyCap === undefined ? account.reloadCapMicros : request.monthlyCap;
    const isSameCap = cap === account.reloadCapMicros && amount === account.reloadAmountMicros;
    const terms = {
      reloadThresholdMicros: threshold,
      reloadAmountMicros: amount,
      reloadCapMicros: cap,
      reloadCapAlertedMonth: isSameCap ? account.reloadCapAlertedMonth : null,
      reloadFailures: 0,
    };
    if (!request.enabled) return { ...terms, ...SWITCHED_OFF };
    if (threshold === null) throw invalid('threshold', 'is required to switch auto-reload on');
    if (amount === null) throw invalid('amount', 'is required to switch auto-reload on');
    requireOnSale(amount, this.catalogs.current);
    if (cap !== null && cap < amount) throw invalid('monthlyCap', 'must be at least the amount');
    // Whoever has just fixed a card need not wait a day for the next try.
    const reloadWantedAt = account.reloadWantedAt && this.clock.now();
    return { ...terms, reloadEnabled: true, reloadWantedAt };
  }

  private async requireCard(accountId: string): Promise<void> {
    if (await this.cards.of(accountId)) return;
    // A checkout may have been paid a moment ago, with its event still on the way.
    await this.sync.run(accountId);
    if (await this.cards.of(accountId)) return;
    throw new Refusal(
      'payment_failed',
      'Auto-reload needs a saved card. Add credits once (POST /api/billing/credits/add): that payment saves the card.',
      { upgradeUrl: `${await billingPageOf(this.database.prisma, this.addresses, accountId)}#credits` },
    );
  }
}
