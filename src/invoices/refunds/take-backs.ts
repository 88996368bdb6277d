import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../../accounts/account-locks.js';
import { RELOAD_KIND, SWITCHED_OFF } from '../../credits/reloads/reload-rules.js';
import { Wallets } from '../../credits/wallets.js';
import type { TakeBack } from '../../generated/prisma/client.js';
import { ChargeProvider } from '../../payments/charge-provider.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { SubscriptionBook } from '../../subscriptions/subscription-book.js';
import { isLive } from '../../subscriptions/subscription.js';
import { creditsReversed, moneyReversed, type Reversal } from './reversal.js';

/**
 * Makes credits and purchased plans agree with the copies of refunds and disputes. It works out what should have been
 * taken and enters the difference, so neither the order nor the number of events matters.
 */
@Injectable()
export class TakeBacks {
  constructor(
    private readonly database: Database,
    private readonly provider: ChargeProvider,
    private readonly wallets: Wallets,
    private readonly book: SubscriptionBook,
    private readonly locks: AccountLocks,
    private readonly clock: Clock,
  ) {}

  /** Call it only inside the customer's sync, so that nothing changes what it has read. */
  async run(accountId: string): Promise<void> {
    const { prisma } = this.database;
    const refunds = await prisma.refund.findMany({ where: { accountId } });
    const disputes = await prisma.dispute.findMany({ where: { accountId } });
    for (const paymentId of new Set([...refunds, ...disputes].map((claim) => claim.paymentId))) {
      const isOwn = (claim: { paymentId: string }): boolean => claim.paymentId === paymentId;
      const money = moneyReversed(refunds.filter(isOwn), disputes.filter(isOwn));
      const cause = await this.causeOf(accountId, paymentId);
      if (!cause) continue;
      const taken = await this.takenSoFar(accountId, cause.id, paymentId);
      if (cause.kind === 'purchase') await this.matchPlan(taken, money);
      else await this.matchCredits(taken, creditsReversed(money, taken.paidMicros, cause.amountMicros));
    }
  }

  private async causeOf(
    accountId: string,
    paymentId: string,
  ): Promise<{ id: string; kind: string; amountMicros: bigint } | null> {
    const { checkout, reload } = this.database.prisma;
    const reloaded = await reload.findFirst({ where: { accountId, paymentId, status: 'succeeded' } });
    if (reloaded) return { ...reloaded, kind: RELOAD_KIND };
    const kind = { in: ['deposit', 'purchase'] };
    return checkout.findFirst({ where: { accountId, paymentId, kind, status: 'completed' } });
  }

  private async takenSoFar(accountId: string, causeId: string, paymentId: string): Promise<TakeBack> {
    const { takeBack } = this.database.prisma;
    const stored = await takeBack.findFirst({ where: { accountId, causeId } });
    if (stored) return stored;
    const { amountMicros: paidMicros } = await this.provider.get(paymentId);
    return takeBack.create({ data: { accountId, causeId, paidMicros } });
  }

  private async matchCredits(taken: TakeBack, wanted: Reversal): Promise<void> {
    const { accountId, causeId } = taken;
    const differences = [
      { kind: 'refund' as const, micros: wanted.refundMicros - taken.refundMicros },
      { kind: 'dispute' as const, micros: wanted.disputeMicros - taken.disputeMicros },
    ];
    const [owed, returned] = [
      differences.filter((one) => one.micros > 0n),
      differences.filter((one) => one.micros < 0n),
    ];
    if (owed.length + returned.length === 0) return;
    // Each addition made a grant with its entry's id: the payment itself, and whatever was restored of it.
    const additions = await this.database.prisma.ledgerEntry.findMany({
      where: { accountId, causeId, amountMicros: { gt: 0 } },
    });
    await this.wallets.change(accountId, async (wallet, tx) => {
      const restored = returned.map(({ kind, micros }) => wallet.add({ kind, amountMicros: -micros, causeId }));
      const grantIds = [...additions, ...restored].map(({ id }) => id);
      for (const { kind, micros } of owed) wallet.takeFrom(grantIds, { kind, amountMicros: micros, causeId });
      if (owed.length > 0) await tx.account.update({ where: { id: accountId }, data: SWITCHED_OFF });
      await tx.takeBack.updateMany({ where: { accountId, causeId }, data: wanted });
    });
  }

  private async matchPlan(taken: TakeBack, money: Reversal): Promise<void> {
    const { accountId, causeId } = taken;
    const mustEnd = money.disputeMicros > 0n || money.refundMicros >= taken.paidMicros;
    if (mustEnd === taken.hasEndedPlan) return;
    await this.locks.hold(accountId, async (tx) => {
      const purchase = (await this.book.all(accountId, tx)).find(({ checkoutId }) => checkoutId === causeId);
      // One that was bought twice, or that ended for another reason, is not this payment's to end or to restore.
      if (!purchase || (mustEnd && !isLive(purchase))) return;
      const change = mustEnd ? { status: 'canceled', endsAt: this.clock.now() } : { status: 'purchased', endsAt: null };
      await this.book.save(tx, purchase, { ...purchase, ...change });
      if (mustEnd) await tx.account.update({ where: { id: accountId }, data: SWITCHED_OFF });
      await tx.takeBack.updateMany({ where: { accountId, causeId }, data: { hasEndedPlan: mustEnd } });
    });
  }
}
