import { listing, retrieval, type Resource } from '../api/endpoint.js';
import type { Books } from '../books.js';
import { listOf, newId, nulls, type Metadata, type StripeObject, type Unseen } from '../stripe-object.js';
import type { Decline } from '../test-cards.js';
import { NO_BILLING_DETAILS } from './payment-methods.js';

/** What a payment is for, and how much. A charge has the same as its payment intent. */
export interface PaymentTerms {
  amount: number;
  currency: string;
  customer: string | null;
  description: string | null;
  metadata: Metadata;
}

export interface Charge extends StripeObject, PaymentTerms {
  object: 'charge';
  customer: string | null;
  payment_intent: string;
  status: 'pending' | 'succeeded' | 'failed';
  amount_refunded: number;
}

export function refundList(charge: string, refunds: object[]): Unseen {
  return { expandable: { refunds: listOf(`/v1/charges/${charge}/refunds`, refunds) } };
}

/** It is not yet saved. */
export function pendingCharge(books: Books, intent: PaymentTerms & { id: string }, paymentMethod: string): Charge {
  const { amount, currency, customer, description, metadata } = intent;
  const id = newId('ch');
  return {
    id,
    object: 'charge',
    created: books.now,
    livemode: false,
    amount,
    currency,
    customer,
    description,
    metadata,
    payment_intent: intent.id,
    payment_method: paymentMethod,
    status: 'pending',
    paid: false,
    captured: false,
    amount_captured: 0,
    refunded: false,
    amount_refunded: 0,
    disputed: false,
    billing_details: NO_BILLING_DETAILS,
    ...nulls(`application application_fee application_fee_amount balance_transaction calculated_statement_descriptor
      failure_balance_transaction failure_code failure_message fraud_details on_behalf_of outcome payment_method_details
      receipt_email receipt_number receipt_url review shipping source source_transfer statement_descriptor
      statement_descriptor_suffix transfer_data transfer_group`),
    unseen: refundList(id, []),
  };
}

export function concludeCharge(books: Books, charge: Charge, decline: Decline | undefined): Promise<Charge> {
  const concluded: Charge = decline
    ? { ...charge, status: 'failed', failure_code: decline.code, failure_message: decline.message }
    : { ...charge, status: 'succeeded', paid: true, captured: true, amount_captured: charge.amount };
  return books.save(concluded, `charge.${concluded.status}`);
}

export const charges: Resource = {
  type: 'charge',
  endpoints: [listing('/v1/charges', 'charge', ['customer', 'payment_intent']), retrieval('/v1/charges', 'charge')],
};
