import type { Metadata, StripeObject } from '../stripe-object.js';

export interface Customer extends StripeObject {
  object: 'customer';
  email: string | null;
  name: string | null;
  description: string | null;
  metadata: Metadata;
  /** Negative for a credit. The next invoice takes it in. */
  balance: number;
  currency: string | null;
  invoice_settings: { default_payment_method: string | null };
  invoice_prefix: string;
  next_invoice_sequence: number;
}
