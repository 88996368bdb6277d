import type { Recurrence } from '../billing/periods.js';
import type { Metadata, StripeObject } from '../stripe-object.js';

export interface Price extends StripeObject {
  object: 'price';
  active: boolean;
  product: string;
  currency: string;
  unit_amount: number;
  recurring: Recurrence | null;
  lookup_key: string | null;
  tax_behavior: string;
  metadata: Metadata;
}
