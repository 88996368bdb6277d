import { Injectable } from '@nestjs/common';
import type { Catalog } from '../catalog/catalog.js';
import { Catalogs } from '../catalog/catalogs.js';
import { CheckoutKinds } from '../checkout/checkout-kinds.js';
import { CheckoutOpener } from '../checkout/checkout-opener.js';
import type { Checkout } from '../generated/prisma/client.js';
import { formatMoney } from '../platform/money/currency.js';
import { invalid } from '../platform/errors.js';
import type { Subject } from '../platform/http/call.js';
import { fromMicros } from '../platform/money/micros.js';
import { Wallets } from './wallets.js';

const KIND = 'deposit';

export interface DepositRequest {
  amount: bigint;
  returnUrl: string;
  cancelUrl?: string;
  idempotencyKey?: string;
}

export function requireOnSale(amount: bigint, { credits }: Catalog): void {
  if (!credits.amountsMicros.includes(amount)) {
    const choices = credits.amountsMicros.map(fromMicros).join(', ');
    throw invalid('amount', choices ? `must be one of: ${choices}` : 'cannot be bought: the catalog sells no credits');
  }
}

/** Credits that a customer buys. A deposit is a checkout, and has that checkout's id. */
@Injectable()
export class Deposits {
  constructor(
    private readonly catalogs: Catalogs,
    private readonly checkouts: CheckoutOpener,
    private readonly wallets: Wallets,
    kinds: CheckoutKinds,
  ) {
    kinds.register({ kind: KIND, fulfil: (checkout) => this.credit(checkout) });
  }

  /** Gives the address of the payment page. */
  async start(subject: Subject, { amount, returnUrl, cancelUrl, idempotencyKey }: DepositRequest): Promise<string> {
    const { currency } = this.catalogs.current;
    requireOnSale(amount, this.catalogs.current);
    const name = `${formatMoney(fromMicros(amount), currency)} of credits`;
    const purchase = { mode: 'payment' as const, name, amountMicros: amount, currency };
    return (await this.checkouts.open({ kind: KIND, subject, purchase, returnUrl, cancelUrl, idempotencyKey })).url;
  }

  private async credit({ id, accountId, amountMicros }: Checkout): Promise<void> {
    const onceKey = `deposit:${id}`;
    await this.wallets.change(accountId, async (wallet, tx) => {
      if (await tx.ledgerEntry.count({ where: { accountId, onceKey } })) return;
      wallet.add({ kind: KIND, amountMicros, causeId: id, onceKey });
      // The payment has saved a card that works, so the failures of auto-reload no longer count.
      if (wallet.account.reloadFailures === 0) return;
      await tx.account.update({ where: { id: accountId }, data: { reloadFailures: 0, reloadWantedAt: null } });
    });
  }
}
