export interface Card {
  brand: string;
  last4: string;
  expMonth: number;
  expYear: number;
}

export interface ItemState {
  priceId: string;
  productId: string | null;
  /** Null if it is billed by another stretch of time than one month or one year. */
  interval: 'month' | 'year' | null;
  seats: number;
}

export interface CurrentItem extends ItemState {
  id: string;
  periodStart: Date;
  periodEnd: Date;
}

export interface InvoiceGlance {
  id: string;
  status: string | null;
  isRenewal: boolean;
  createdAt: Date;
  paidMicros: bigint;
}

export interface SubscriptionState {
  id: string;
  status: string;
  /** That of the hub's checkout which made it. */
  checkoutId: string | null;
  /** Finance may have added others beside the plan's. */
  items: CurrentItem[];
  startedAt: Date;
  anchorAt: Date;
  trialEnd: Date | null;
  /** When it ends or ended. */
  endsAt: Date | null;
  cancelsAtPeriodEnd: boolean;
  scheduleId: string | null;
  /** The schedule's next phase. */
  next: { items: ItemState[]; at: Date } | null;
  /** An upgrade is waiting for its invoice, which is the latest. */
  hasPendingUpdate: boolean;
  latestInvoice: InvoiceGlance | null;
  paymentMethodId: string | null;
  card: Card | null;
}

export interface ItemChange {
  item: CurrentItem;
  priceId: string;
  seats: number;
  /** That of the new price, if it differs from the item's. */
  interval?: ItemState['interval'];
}

export interface Upgrade extends ItemChange {
  /** Null ends the trial, which leaves nothing to prorate. */
  prorationAt: Date | null;
}

/** An invoice whose payment did not go through at once. */
export interface Unpaid {
  invoiceId: string;
  /** With `declined`, nothing more will come of this attempt. */
  cause: 'declined' | 'authentication_required' | 'processing';
  message: string;
  url: string | null;
}

/**
 * Subscriptions at the provider. Each change names the state that is wanted, so a caller that does not know whether
 * one worked refetches and asks again.
 */
export abstract class SubscriptionProvider {
  /** Also the ended ones, oldest first. */
  abstract list(customerId: string): Promise<SubscriptionState[]>;
  abstract get(id: string): Promise<SubscriptionState>;

  /** What `upgrade` would charge. */
  abstract preview(subscription: SubscriptionState, upgrade: Upgrade): Promise<bigint>;
  /** It applies only once its invoice is paid. */
  abstract upgrade(subscription: SubscriptionState, upgrade: Upgrade): Promise<Unpaid | null>;
  /** Changes the price now, and charges or credits nothing for the running term. */
  abstract switchPrice(subscription: SubscriptionState, change: ItemChange): Promise<void>;
  /** The same for a subscription with a scheduled change, which becomes `next`. It does both or neither. */
  abstract switchScheduledPrices(scheduleId: string, change: ItemChange, next: ItemChange): Promise<void>;
  /** For the end of the running term. The subscription must have no schedule. */
  abstract schedule(subscription: SubscriptionState, change: ItemChange): Promise<void>;
  abstract releaseSchedule(scheduleId: string): Promise<void>;

  abstract cancelAtTermEnd(id: string): Promise<void>;
  abstract cancelNow(id: string): Promise<void>;
  abstract restore(subscription: SubscriptionState): Promise<void>;
  /** It credits nothing. */
  abstract pause(id: string): Promise<void>;
  abstract resume(id: string, startsNewTerm: boolean): Promise<Unpaid | null>;
  abstract voidInvoice(id: string): Promise<void>;

  /** The payments of its paid invoices. */
  abstract paymentsOf(id: string): Promise<string[]>;
  /** Refunds all of a payment that should not have been made, unless it has a refund already. */
  abstract refundDuplicate(paymentId: string): Promise<void>;
}
