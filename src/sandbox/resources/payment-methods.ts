import { z } from 'zod';
import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import { integer, text } from '../api/params.js';
import type { Books } from '../books.js';
import type { Customer } from '../objects/customer.js';
import { badRequest, cardError } from '../stripe-error.js';
import { newId, nulls, type StripeObject, type Unseen } from '../stripe-object.js';
import { liveSubscriptions, saveSubscription } from '../subscribing/subscription.js';
import { declineOnSaving, findByAlias, findTestCard, type TestCard } from '../test-cards.js';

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
export function attach(books: Books, method: PaymentMethod, customer: string): Promise<PaymentMethod> {
  return books.save({ ...method, customer }, 'payment_method.attached');
}

/** A test id such as `pm_card_visa` makes a new method each time. */
export async function attachById(books: Books, id: string, customer: string, param?: string): Promise<PaymentMethod> {
  const card = findByAlias(id);
  const method = await (card
    ? createPaymentMethod(books, card)
    : books.get<PaymentMethod>('payment_method', id, param));
  if (method.customer === customer) return method;
  if (method.customer) throw badRequest('This payment method is attached to another customer.', param);
  const decline = declineOnSaving(method.unseen.card);
  if (decline) throw cardError(decline);
  return attach(books, method, customer);
}

/** One of the customer's saved methods, or a test id. */
export async function ownMethod(books: Books, id: string, customer: string, param: string): Promise<PaymentMethod> {
  if (findByAlias(id)) return attachById(books, id, customer);
  const method = await books.get<PaymentMethod>('payment_method', id, param);
  if (method.customer !== customer)
    throw badRequest(`The payment method ${id} is not attached to the customer.`, param);
  return method;
}

/** For a `default_payment_method` parameter, which may be left out or cleared. */
export async function ownMethodId(
  books: Books,
  id: string | null | undefined,
  customer: string,
): Promise<string | null | undefined> {
  return id ? (await ownMethod(books, id, customer, 'default_payment_method')).id : id;
}

/** Sets the default of a customer and of its live subscriptions, wherever `isReplaced` says so of the present one. */
async function replaceDefaults(
  books: Books,
  customerId: string,
  id: string | null,
  isReplaced: (old: string | null) => boolean,
): Promise<void> {
  const customer = await books.getEvenIfDeleted<Customer>('customer', customerId);
  if (!customer.deleted && isReplaced(customer.invoice_settings.default_payment_method)) {
    const settings = { ...customer.invoice_settings, default_payment_method: id };
    await books.save({ ...customer, invoice_settings: settings }, 'customer.updated');
  }
  for (const subscription of await liveSubscriptions(books, customerId)) {
    if (isReplaced(subscription.default_payment_method))
      await saveSubscription(books, { ...subscription, default_payment_method: id }, 'updated');
  }
}

/** Any test card is taken, so that a card which used to work can start to fail. */
export async function replaceCard(books: Books, customer: string, card: TestCard): Promise<PaymentMethod> {
  const replaced = await books.all<PaymentMethod>('payment_method', { customer });
  const method = await attach(books, await createPaymentMethod(books, card), customer);
  await replaceDefaults(books, customer, method.id, () => true);
  // An open invoice that names an old card then falls back to the new one.
  for (const old of replaced) await books.save({ ...old, customer: null }, 'payment_method.detached');
  return method;
}

async function detach(books: Books, _: object, id: string): Promise<PaymentMethod> {
  const method = await books.get<PaymentMethod>('payment_method', id);
  if (!method.customer) throw badRequest('This payment method is not attached to a customer.');
  await replaceDefaults(books, method.customer, null, (old) => old === id);
  return books.save({ ...method, customer: null }, 'payment_method.detached');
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

const cardParam = z
  .strictObject({ number: text(30), token: text(255), exp_month: integer, exp_year: integer, cvc: text(4) })
  .partial();

export const paymentMethods: Resource = {
  type: 'payment_method',
  endpoints: [
    listing('/v1/payment_methods', 'payment_method', ['customer', 'type']),
    retrieval('/v1/payment_methods', 'payment_method'),
    endpoint('POST /v1/payment_methods', { type: z.literal('card'), card: cardParam }, (books, { card }) => {
      const known = findTestCard(card.number ?? '') ?? findByAlias(card.token ?? '');
      if (!known || known.isBankAccount)
        throw cardError({ code: 'incorrect_number', message: 'This is not a test card.' });
      return createPaymentMethod(books, known);
    }),
    endpoint('POST /v1/payment_methods/:id/attach', { customer: text(255) }, async (books, { customer }, id) =>
      attachById(books, id, (await books.get('customer', customer, 'customer')).id),
    ),
    endpoint('POST /v1/payment_methods/:id/detach', {}, detach),
  ],
};
