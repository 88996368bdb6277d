import { listing, retrieval, type Resource } from '../api/endpoint.js';
import type { Books } from '../books.js';
import { newId, nulls, type StripeObject, type Unseen } from '../stripe-object.js';
import type { TestCard } from '../test-cards.js';

export interface PaymentMethod extends StripeObject {
  object: 'payment_method';
  type: 'card' | 'us_bank_account';
  unseen: Unseen & { card: TestCard };
}

export const NO_BILLING_DETAILS = nulls('address email name phone tax_id');

export function createPaymentMethod(books: Books, card: TestCard): Promise<PaymentMethod> {
  const type = card.isBankAccount ? 'us_bank_account' : 'card';
  return books.save<PaymentMethod>({
    id: newId('pm'),
    object: 'payment_method',
    created: books.now,
    livemode: false,
    type,
    [type]: card.isBankAccount ? bankAccountDetails() : cardDetails(books, card),
    billing_details: NO_BILLING_DETAILS,
    customer: null,
    customer_account: null,
    metadata: {},
    unseen: { card },
  });
}

/** As at Stripe, this does not make it the customer's default. */
export async function attach(books: Books, method: PaymentMethod, customer: string): Promise<void> {
  await books.save({ ...method, customer }, 'payment_method.attached');
}

function cardDetails(books: Books, card: TestCard): object {
  return {
    brand: 'visa',
    display_brand: 'visa',
    funding: 'credit',
    country: 'US',
    last4: card.number.slice(-4),
    exp_month: 12,
    exp_year: new Date(books.now * 1000).getUTCFullYear() + 5,
    ...nulls('checks generated_from networks regulated_status three_d_secure_usage wallet'),
  };
}

function bankAccountDetails(): object {
  return {
    account_holder_type: 'individual',
    account_type: 'checking',
    bank_name: 'Sandbox Bank',
    last4: '6789',
    ...nulls('financial_connections_account fingerprint networks routing_number status_details'),
  };
}

export const paymentMethods: Resource = {
  type: 'payment_method',
  endpoints: [
    listing('/v1/payment_methods', 'payment_method', ['customer', 'type']),
    retrieval('/v1/payment_methods', 'payment_method'),
  ],
};
