export interface InvoiceLine {
  description: string | null;
  quantity: number | null;
  amountMicros: bigint;
  periodStart: Date;
  periodEnd: Date;
  metadata: Record<string, string>;
}

export interface PaymentFailure {
  /** The same for as long as it is the same attempt. */
  key: string;
  needsAction: boolean;
  reason: string;
  message: string;
}

export const NO_PAYMENT_METHOD = { reason: 'no_payment_method', message: 'There is no card to charge.' };

export interface InvoiceState {
  id: string;
  number: string | null;
  /** `draft`, `open`, `paid`, `uncollectible` or `void`. */
  status: string;
  /** The provider's id. */
  subscriptionId: string | null;
  metadata: Record<string, string>;
  currency: string;
  totalMicros: bigint;
  paidMicros: bigint;
  dueMicros: bigint;
  lines: InvoiceLine[];
  url: string | null;
  pdfUrl: string | null;
  paymentId: string | null;
  /** Its money is on the way. */
  isProcessing: boolean;
  /** Why the latest attempt to pay an unpaid invoice failed. */
  failure: PaymentFailure | null;
  nextAttemptAt: Date | null;
  createdAt: Date;
}

export interface NewInvoice {
  customerId: string;
  currency: string;
  description: string;
  automaticTax: boolean;
  metadata: Record<string, string>;
}

export type NewLine = Omit<NewInvoice, 'automaticTax'> & { invoiceId: string; amountMicros: bigint };

export interface RefundState {
  id: string;
  paymentId: string;
  /** `pending`, `requires_action`, `succeeded`, `failed` or `canceled`. */
  status: string;
  amountMicros: bigint;
  currency: string;
  reason: string | null;
  failureReason: string | null;
  metadata: Record<string, string>;
  createdAt: Date;
}

export interface PaymentTotals {
  paymentId: string;
  refundedMicros: bigint;
  isDisputed: boolean;
}

/** `accepted` may still be on its way, and `refused` never reached a bank. */
export type ChargeOutcome = 'accepted' | 'declined' | 'refused';

/** Invoices and refunds at the payment provider. The rules of `PaymentProvider` hold here too. */
export abstract class InvoiceProvider {
  /** Those made at or after `since`, oldest first. */
  abstract list(customerId: string, since: Date | undefined): Promise<InvoiceState[]>;

  /** Null for a draft that was deleted. */
  abstract get(id: string): Promise<InvoiceState | null>;

  /** The provider neither issues nor charges it by itself. */
  abstract createDraft(invoice: NewInvoice, idempotencyKey: string): Promise<InvoiceState>;

  abstract addLine(line: NewLine, idempotencyKey: string): Promise<void>;

  abstract finalize(id: string, idempotencyKey: string): Promise<void>;

  abstract charge(id: string, paymentMethodId: string, idempotencyKey: string): Promise<ChargeOutcome>;

  abstract defaultPaymentMethod(customerId: string): Promise<string | null>;

  /** Of the customer's newest payments. */
  abstract paymentTotals(customerId: string): Promise<PaymentTotals[]>;

  /** Oldest first. */
  abstract refundsOf(paymentId: string): Promise<RefundState[]>;
}
