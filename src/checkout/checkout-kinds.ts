import { Injectable } from '@nestjs/common';
import type { Checkout } from '../generated/prisma/client.js';
import type { CheckoutState } from '../payments/payment-provider.js';

/** What one kind of checkout gives for its money. */
interface CheckoutHandler {
  kind: string;
  /**
   * Runs once the money has arrived, and before the checkout is marked completed. A crash between the two runs it
   * again, so it must give at most once for each checkout.
   */
  fulfil(checkout: Checkout, state: CheckoutState): Promise<void>;
}

@Injectable()
export class CheckoutKinds {
  private readonly handlers = new Map<string, CheckoutHandler>();

  register(handler: CheckoutHandler): void {
    this.handlers.set(handler.kind, handler);
  }

  handlerOf({ kind }: Checkout): CheckoutHandler {
    const handler = this.handlers.get(kind);
    if (!handler) throw new Error(`Nothing handles a checkout of the kind "${kind}"`);
    return handler;
  }
}
