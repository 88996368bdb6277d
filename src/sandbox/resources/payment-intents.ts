import { z } from 'zod';
import { minimumChargeMicros, toMinorUnits } from '../../platform/money/currency.js';
import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import { currency, integerFrom, LARGEST_AMOUNT, mergeMetadata, metadata, text } from '../api/params.js';
import type { Books } from '../books.js';
import { badRequest, cardError } from '../stripe-error.js';
import { newId, nulls, type StripeObject } from '../stripe-object.js';
import { AUTHENTICATION_REQUIRED, BANK_DEBIT_SECONDS, type Decline } from '../test-cards.js';
import { concludeCharge, pendingCharge, type Charge, type PaymentTerms } from './charges.js';
import { openDispute } from './disputes.js';
import { attach, ownMethod, type PaymentMethod } from './payment-methods.js';

interface IntentTerms extends PaymentTerms {
  setup_future_usage: string | null;
}

export interface PaymentIntent extends StripeObject, IntentTerms {
  object: 'payment_intent';
  customer: string | null;
  status: 'requires_payment_method' | 'requires_action' | 'processing' | 'succeeded' | 'canceled';
  payment_method: string | null;
  latest_charge: string | null;
  last_payment_error: (Decline & { type: 'card_error' }) | null;
}

export const PAYMENT_METHOD_TYPES = ['card', 'us_bank_account'];

export function createPaymentIntent(books: Books, terms: IntentTerms): Promise<PaymentIntent> {
  const intent: PaymentIntent = {
    id: newId('pi'),
    object: 'payment_intent',
    created: books.now,
    livemode: false,
    ...terms,
    status: 'requires_payment_method',
    payment_method: null,
    latest_charge: null,
    last_payment_error: null,
    amount_capturable: 0,
    amount_received: 0,
    capture_method: 'automatic_async',
    confirmation_method: 'automatic',
    payment_method_types: PAYMENT_METHOD_TYPES,
    ...nulls(`allowed_payment_method_types application application_fee_amount automatic_payment_methods canceled_at
      cancellation_reason client_secret customer_account excluded_payment_method_types managed_payments next_action
      on_behalf_of payment_method_configuration_details payment_method_options payment_record processing receipt_email
      review shipping source statement_descriptor statement_descriptor_suffix transfer_group`),
  };
  return books.save(intent, 'payment_intent.created');
}

/** Charges the method. A bank debit stays `processing` until `conclude` is called for it. */
export async function confirm(books: Books, intent: PaymentIntent, method: PaymentMethod): Promise<PaymentIntent> {
  const charge = pendingCharge(books, intent, method.id);
  const processing: PaymentIntent = {
    ...intent,
    status: 'processing',
    payment_method: method.id,
    latest_charge: charge.id,
    next_action: null,
    last_payment_error: null,
  };
  if (method.type === 'card') {
    await books.save(charge);
    return conclude(books, processing);
  }
  await books.save(charge, 'charge.pending');
  return books.save(processing, 'payment_intent.processing');
}

/** Ends a payment that is `processing`, in the way that its test card dictates. */
export async function conclude(books: Books, intent: PaymentIntent): Promise<PaymentIntent> {
  const method = await books.get<PaymentMethod>('payment_method', intent.payment_method ?? '');
  const { decline, isDisputed } = method.unseen.card;
  const charge = await concludeCharge(books, await books.get<Charge>('charge', intent.latest_charge ?? ''), decline);
  if (decline) return fail(books, intent, decline);

  if (intent.setup_future_usage && intent.customer) await attach(books, method, intent.customer);
  const succeeded: PaymentIntent = { ...intent, status: 'succeeded', amount_received: intent.amount };
  await books.save(succeeded, 'payment_intent.succeeded');
  if (isDisputed) await openDispute(books, charge);
  return succeeded;
}

export function fail(books: Books, intent: PaymentIntent, decline: Decline): Promise<PaymentIntent> {
  return books.save<PaymentIntent>(
    {
      ...intent,
      status: 'requires_payment_method',
      payment_method: null,
      last_payment_error: { type: 'card_error', ...decline },
    },
    'payment_intent.payment_failed',
  );
}

/** The customer is not there to pass the bank's check. */
export async function askForAuthentication(books: Books, intent: PaymentIntent, method: PaymentMethod): Promise<void> {
  const waiting: PaymentIntent = {
    ...intent,
    status: 'requires_action',
    payment_method: method.id,
    next_action: { type: 'use_stripe_sdk' },
    last_payment_error: { type: 'card_error', ...AUTHENTICATION_REQUIRED },
  };
  await books.save(waiting, 'payment_intent.requires_action');
}

export async function cancel(books: Books, intent: PaymentIntent): Promise<void> {
  await books.save({ ...intent, status: 'canceled', canceled_at: books.now }, 'payment_intent.canceled');
}

const offSessionOnly = z.literal('true', 'must be true, since the sandbox makes only off-session payments');
const creation = z.object({
  amount: integerFrom(1, LARGEST_AMOUNT),
  currency,
  customer: text(255),
  payment_method: text(255),
  confirm: offSessionOnly,
  off_session: offSessionOnly,
  description: text(1000).optional(),
  metadata,
});

async function chargeOffSession(books: Books, params: z.output<typeof creation>): Promise<object> {
  const { amount, description = null } = params;
  if (amount < toMinorUnits(minimumChargeMicros(params.currency), params.currency))
    throw badRequest('The amount is below the smallest charge.', 'amount', 'amount_too_small');
  const { id: customer } = await books.get('customer', params.customer, 'customer');
  const method = await ownMethod(books, params.payment_method, customer, 'payment_method');
  const created = await createPaymentIntent(books, {
    amount,
    currency: params.currency,
    customer,
    description,
    metadata: mergeMetadata({}, params.metadata),
    setup_future_usage: null,
  });
  const intent = method.unseen.card.needsAuthentication
    ? await fail(books, created, AUTHENTICATION_REQUIRED)
    : await confirm(books, created, method);
  if (intent.last_payment_error) return cardError(intent.last_payment_error, intent);
  if (intent.status !== 'processing') return intent;
  return books.save({ ...intent, unseen: { dueAt: books.now + BANK_DEBIT_SECONDS } });
}

export const paymentIntents: Resource = {
  type: 'payment_intent',
  endpoints: [
    listing('/v1/payment_intents', 'payment_intent', ['customer']),
    retrieval('/v1/payment_intents', 'payment_intent'),
    endpoint('POST /v1/payment_intents', creation.shape, chargeOffSession),
  ],
  whenDue: async (books, intent) => void (await conclude(books, { ...(intent as PaymentIntent), unseen: {} })),
};
