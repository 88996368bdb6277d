import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { CustomerSync } from '../accounts/customers/customer-sync.js';
import type { Checkout } from '../generated/prisma/client.js';
import { Database } from '../platform/database/database.js';
import { notFound } from '../platform/errors.js';
import { Logger } from '../platform/logger.js';
import { UNDECIDED } from './checkout-record.js';

/** A customer is not kept waiting for a slow provider. The sync goes on behind the redirect. */
const LONGEST_WAIT_MS = 5000;
/** For one checkout. Its link needs no sign-in, and must not be a way to use up the hub's requests to Stripe. */
const SYNCS_A_MINUTE = 10;

/** Which of its two addresses the provider sent the customer to. Anyone with the link can claim either. */
type Exit = 'return' | 'cancel';
type Outcome = 'success' | 'pending' | 'canceled';

@Injectable()
export class CheckoutReturn {
  private readonly syncs = new RateLimiterMemory({ points: SYNCS_A_MINUTE, duration: 60 });

  constructor(
    private readonly database: Database,
    private readonly sync: CustomerSync,
    private readonly logger: Logger,
  ) {}

  /** Syncs first, so that the product's page shows what was just bought. */
  async destinationOf(id: string, exit: Exit): Promise<string> {
    let checkout = await this.find(id);
    if (UNDECIDED.includes(checkout.status) && (await this.maySync(id))) {
      const syncing = this.sync.run(checkout.accountId).catch((err: unknown) => {
        this.logger.warn('Cannot sync on the return from a checkout', { checkoutId: id, err });
      });
      await Promise.race([syncing, pause(LONGEST_WAIT_MS, undefined, { ref: false })]);
      checkout = await this.find(id);
    }
    const outcome = outcomeOf(checkout.status, exit);
    return withOutcome((outcome === 'canceled' && checkout.cancelUrl) || checkout.returnUrl, outcome);
  }

  private maySync(id: string): Promise<boolean> {
    return this.syncs.consume(id).then(
      () => true,
      () => false,
    );
  }

  private async find(id: string): Promise<Checkout> {
    const checkout = await this.database.prisma.checkout.findUnique({ where: { id } });
    if (!checkout) throw notFound('checkout');
    return checkout;
  }
}

function outcomeOf(status: string, exit: Exit): Outcome {
  if (status === 'completed') return 'success';
  return status === 'processing' || (status === 'open' && exit === 'return') ? 'pending' : 'canceled';
}

/** Leaves the product's own parameters spelt as they were, which `searchParams` would not. */
function withOutcome(address: string, outcome: Outcome): string {
  const url = new URL(address);
  const others = url.search
    .slice(1)
    .split('&')
    .filter((pair) => pair && !/^checkout(=|$)/.test(pair));
  url.search = [...others, `checkout=${outcome}`].join('&');
  return url.href;
}
