import { HOUR_MS } from '../platform/clock.js';
import { Unavailable } from '../platform/errors.js';

/** How far the provider's clock may be from the hub's. */
export const CLOCK_MARGIN_MS = HOUR_MS;
/** Stripe keeps an idempotency key for 24 hours. */
export const KEY_LIFE_MS = 24 * HOUR_MS - CLOCK_MARGIN_MS;

export interface NewCustomer {
  accountId: string;
  /** The id of the hub's record of this request. `findCustomer` looks for it. */
  intentId: string;
  email: string | null;
  name: string | null;
}

/** Either mode saves the payment method, and produces an invoice. */
export interface Purchase {
  mode: 'payment' | 'subscription';
  /** What the customer sees. */
  name: string;
  amountMicros: bigint;
  currency: string;
  /** A plan's price at the provider. Without one, the amount is charged as it is. */
  price?: { id: string; quantity: number };
  promotionCodeId?: string;
  trial?: { days: number; needsCard: boolean };
}

/** What the payment page asks for. */
export interface Collection {
  billingAddress: boolean;
  taxId: boolean;
  automaticTax: boolean;
  promotionCodes: boolean;
}

export interface NewCheckout {
  customerId: string;
  purchase: Purchase;
  collection: Collection;
  /** This and the metadata go on every object that the checkout makes, for finance to read. */
  description: string;
  metadata: Record<string, string>;
  successUrl: string;
  cancelUrl: string;
}

export interface OpenedCheckout {
  sessionId: string;
  url: string;
  /** On the provider's clock. */
  openedAt: Date;
}

/** `processing` is a finished form whose money is on its way, and `failed` is one whose money never came. */
export type CheckoutStatus = 'open' | 'processing' | 'completed' | 'failed' | 'expired';

export interface CheckoutState {
  sessionId: string;
  status: CheckoutStatus;
  paymentId: string | null;
  paymentMethodId: string | null;
}

/** A hint that something changed. Nothing else of an event is trusted, so its order and its version do not matter. */
export interface ProviderEvent {
  id: string;
  type: string;
  objectId: string | null;
  customerId: string | null;
}

/**
 * The provider will give this same failure to every request with this idempotency key, and may or may not have acted.
 * The caller looks for what it asked for, or makes sure that a second one is harmless, and then takes a new key.
 */
export class SpentKey extends Unavailable {
  constructor(cause: unknown) {
    super('Stripe failed to answer. Try again shortly.', cause);
  }
}

/** The customer was deleted at the provider. */
export class CustomerGone extends Error {}

/**
 * What the hub needs of a payment provider, in the hub's own terms. Any call may throw `Unavailable`, and then its
 * outcome is unknown. No call may be made under an account's lock.
 */
export abstract class PaymentProvider {
  /** Gives the customer's id. */
  abstract createCustomer(customer: NewCustomer, idempotencyKey: string): Promise<string>;

  /** It sets values, so repeating it is harmless. */
  abstract updateCustomer(customerId: string, change: Partial<Pick<NewCustomer, 'email' | 'name'>>): Promise<void>;

  /** The id of the customer that was made for an intent between two times, if there is one. */
  abstract findCustomer(intentId: string, from: Date, to: Date): Promise<string | null>;

  abstract openCheckout(checkout: NewCheckout, idempotencyKey: string): Promise<OpenedCheckout>;

  /** The customer's checkouts that were opened at or after `since`. */
  abstract listCheckouts(customerId: string, since: Date): Promise<CheckoutState[]>;

  /** Refuses a webhook whose signature is wrong. Gives `null` for a type of event that the hub does not use. */
  abstract readEvent(body: Buffer, signature: string | undefined): Promise<ProviderEvent | null>;
}
