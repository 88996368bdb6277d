import { Injectable } from '@nestjs/common';
import { CustomerSync } from '../../accounts/customers/customer-sync.js';
import type { Account, Reload } from '../../generated/prisma/client.js';
import { ChargeProvider, type ChargeFailure, type PaymentState } from '../../payments/charge-provider.js';
import { CLOCK_MARGIN_MS } from '../../payments/payment-provider.js';
import { Clock, DAY_MS, HOUR_MS, isoTimeOrNull } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { fromMicros } from '../../platform/money/micros.js';
import type { Wallet } from '../wallet.js';
import { Wallets } from '../wallets.js';
import { IN_FLIGHT, monthlyCapMicros, needsReload, RELOAD_KIND, SWITCHED_OFF } from './reload-rules.js';

const MOST_FAILURES = 3;
/** For a bank debit whose events are lost. */
const RECHECK_MS = 6 * HOUR_MS;
/** Stripe can finish a request after it has answered 500, so syncs look for a void attempt's payment this long. */
const LATE_PAYMENT_MS = 14 * DAY_MS;

/** Records how an attempt ended. Call it only inside the customer's sync, which is the one writer of an outcome. */
@Injectable()
export class ReloadOutcomes {
  constructor(
    private readonly database: Database,
    private readonly provider: ChargeProvider,
    private readonly wallets: Wallets,
    private readonly clock: Clock,
    sync: CustomerSync,
  ) {
    sync.register(async ({ accountId }) => {
      const late = { status: 'void', createdAt: { gt: clock.after(-LATE_PAYMENT_MS) } };
      const where = { accountId, OR: [{ status: { in: IN_FLIGHT } }, late] };
      for (const reload of await database.prisma.reload.findMany({ where })) await this.lookFor(reload);
    });
  }

  /** Follows the attempt's payment, and tells whether Stripe has one. */
  async lookFor(reload: Reload): Promise<boolean> {
    const payment = await this.paymentOf(reload);
    if (payment) await this.follow(reload, payment);
    return payment !== null;
  }

  async follow(reload: Reload, { id: paymentId, status, failure }: PaymentState): Promise<void> {
    if (status === 'succeeded') return this.credit(reload, paymentId);
    // Another attempt has taken a void one's place, so only its money still matters.
    if (reload.status === 'void') return;
    if (failure) return this.fail(reload, failure, paymentId);
    const data = { status, paymentId, dueAt: this.clock.after(RECHECK_MS) };
    await this.database.prisma.reload.update({ where: { id: reload.id }, data });
  }

  fail(reload: Reload, { reason, message }: ChargeFailure, paymentId?: string): Promise<void> {
    return this.close(reload, { status: 'failed', paymentId }, (wallet) => {
      const { account } = wallet;
      const reloadFailures = account.reloadFailures + 1;
      const enabled = account.reloadEnabled && reloadFailures < MOST_FAILURES;
      // A usage charge leaves a wish that is set alone, so one in the future also keeps new attempts away.
      const reloadWantedAt = enabled ? this.clock.after(DAY_MS) : null;
      const plans = {
        enabled,
        nextAttemptAt: isoTimeOrNull(reloadWantedAt),
        monthlyCap: fromMicros(monthlyCapMicros(account, reload.amountMicros)),
      };
      const data = { ...eventData(reload, wallet), reason, message, ...plans };
      wallet.events.push({ type: 'credits.auto_reload_failed', data });
      return { reloadFailures, ...(enabled ? { reloadWantedAt } : SWITCHED_OFF) };
    });
  }

  /** For an attempt that Stripe does not have. */
  abandon(reload: Reload): Promise<void> {
    return this.close(reload, { status: 'void' }, (wallet) => this.nextWish(wallet));
  }

  private credit(reload: Reload, paymentId: string): Promise<void> {
    const { id, amountMicros } = reload;
    return this.close(reload, { status: 'succeeded', paymentId }, (wallet) => {
      const entry = wallet.add({ kind: RELOAD_KIND, amountMicros, causeId: id, onceKey: `${RELOAD_KIND}:${id}` });
      const data = { ...eventData(reload, wallet), transactionId: entry.id, paymentId };
      wallet.events.push({ type: 'credits.auto_reloaded', data });
      return { reloadFailures: 0, ...this.nextWish(wallet) };
    });
  }

  private nextWish({ account, balanceMicros }: Wallet): Partial<Account> {
    return { reloadWantedAt: needsReload(account, balanceMicros) ? this.clock.now() : null };
  }

  private close(reload: Reload, outcome: Partial<Reload>, apply: (wallet: Wallet) => Partial<Account>): Promise<void> {
    const { accountId, id, status } = reload;
    return this.wallets.change(accountId, async (wallet, tx) => {
      const { count } = await tx.reload.updateMany({ where: { id, status }, data: { ...outcome, dueAt: null } });
      if (count > 0) await tx.account.update({ where: { id: accountId }, data: apply(wallet) });
    });
  }

  private async paymentOf({ id, customerId, paymentId, createdAt }: Reload): Promise<PaymentState | null> {
    if (paymentId) return this.provider.get(paymentId);
    if (!customerId) return null;
    const since = new Date(createdAt.getTime() - CLOCK_MARGIN_MS);
    for await (const payment of this.provider.list({ customerId, since })) {
      if (payment.metadata.reload_id === id) return payment;
    }
    return null;
  }
}

function eventData(
  { id: reloadId, amountMicros, currency }: Reload,
  { balanceMicros }: Wallet,
): { reloadId: string; amount: number; balance: number; currency: string } {
  return { reloadId, amount: fromMicros(amountMicros), balance: fromMicros(balanceMicros), currency };
}
