import type { PaymentFailure, RefundState } from './invoice-provider.js';

export type ChargeFailure = Pick<PaymentFailure, 'reason' | 'message'>;

export interface PaymentState {
  id: string;
  status: 'processing' | 'succeeded' | 'failed';
  /** With tax, and after discounts. */
  amountMicros: bigint;
  currency: string;
  metadata: Record<string, string>;
  failure: ChargeFailure | null;
  /** It has had a refund or a dispute. */
  isContested: boolean;
  createdAt: Date;
}

export interface NewCharge {
  customerId: string;
  paymentMethodId: string;
  amountMicros: bigint;
  currency: string;
  description: string;
  metadata: Record<string, string>;
}

export type NewRefund = Pick<RefundState, 'paymentId' | 'amountMicros' | 'currency' | 'metadata'>;

export interface DisputeState {
  id: string;
  paymentId: string;
  status: string;
  amountMicros: bigint;
  currency: string;
  reason: string;
  createdAt: Date;
}

/** Single payments at the payment provider. The rules of `PaymentProvider` hold here too. */
export abstract class ChargeProvider {
  /** Charges a saved method while the customer is away. A request that was refused outright has no payment. */
  abstract charge(charge: NewCharge, idempotencyKey: string): Promise<PaymentState | { refusal: ChargeFailure }>;

  abstract get(id: string): Promise<PaymentState>;

  /** Newest first. Without a customer, those of the whole Stripe account. */
  abstract list(selection: { customerId?: string; since?: Date }): AsyncIterable<PaymentState>;

  /** The ids of the methods that the customer can be charged with. */
  abstract savedMethods(customerId: string): Promise<string[]>;

  abstract refund(refund: NewRefund, idempotencyKey: string): Promise<RefundState>;

  abstract disputesOf(paymentId: string): Promise<DisputeState[]>;
}
