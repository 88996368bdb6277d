import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import { CheckoutKinds } from '../checkout/checkout-kinds.js';
import { CheckoutOpener } from '../checkout/checkout-opener.js';
import type { Checkout } from '../generated/prisma/client.js';
import { formatMoney } from '../platform/currency.js';
import { invalid } from '../platform/errors.js';
import type { Subject } from '../platform/http/call.js';
import { fromMicros } from '../platform/micros.js';
import { Wallets } from './wallets.js';

const KIND = 'deposit';

export interface DepositRequest {
  amount: bigint;
  returnUrl: string;
  cancelUrl?: string;
  idempotencyKey?: string;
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
    const { currency, credits } = this.catalogs.current;
    if (!credits.amountsMicros.includes(amount)) {
      const choices = credits.amountsMicros.map(fromMicros).join(', ');
      throw invalid(
        'amount',
        choices ? `must be one of: ${choices}` : 'cannot be bought: the catalog sells no credits',
      );
    }
    const name = `${formatMoney(fromMicros(amount), currency)} of credits`;
    const purchase = { mode: 'payment' as const, name, amountMicros: amount, currency };
    return (await this.checkouts.open({ kind: KIND, subject, purchase, returnUrl, cancelUrl, idempotencyKey })).url;
  }

  private async credit({ id, accountId, amountMicros }: Checkout): Promise<void> {
    await this.wallets.changeOnce(accountId, `deposit:${id}`, (wallet, onceKey) =>
      wallet.add({ kind: KIND, amountMicros, causeId: id, onceKey }),
    );
  }
}
