import { z } from 'zod';
import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import { integerFrom, LARGEST_AMOUNT, mergeMetadata, metadata, text } from '../api/params.js';
import type { Books } from '../books.js';
import { badRequest } from '../stripe-error.js';
import { newId, nulls, type StripeObject } from '../stripe-object.js';
import { refundList, type Charge } from './charges.js';
import type { PaymentIntent } from './payment-intents.js';
import type { PaymentMethod } from './payment-methods.js';

const PATH = '/v1/refunds';
const FAILS_AFTER_SECONDS = 60 * 60;

const creation = z.object({
  charge: text(255).optional(),
  payment_intent: text(255).optional(),
  amount: integerFrom(1, LARGEST_AMOUNT).optional(),
  reason: z.enum(['duplicate', 'fraudulent', 'requested_by_customer']).optional(),
  metadata,
});

async function refundableCharge(books: Books, params: z.output<typeof creation>): Promise<Charge> {
  if (!params.charge === !params.payment_intent) throw badRequest('Give either charge or payment_intent.');
  const id =
    params.charge ||
    (await books.get<PaymentIntent>('payment_intent', params.payment_intent ?? '', 'payment_intent')).latest_charge;
  const charge = id ? await books.get<Charge>('charge', id, 'charge') : undefined;
  if (charge?.status !== 'succeeded') throw badRequest('There is no successful charge to refund.');
  if (charge.refunded)
    throw badRequest(`Charge ${charge.id} has already been refunded.`, undefined, 'charge_already_refunded');
  const claims = await books.all('dispute', { having: { charge: charge.id, is_charge_refundable: false } });
  if (claims.length > 0) throw badRequest(`Charge ${charge.id} has been charged back.`, undefined, 'charge_disputed');
  return charge;
}

async function create(books: Books, params: z.output<typeof creation>): Promise<StripeObject> {
  const charge = await refundableCharge(books, params);
  const left = charge.amount - charge.amount_refunded;
  const { amount = left } = params;
  if (amount > left) throw badRequest(`The refund (${amount}) is more than is left of the charge (${left}).`, 'amount');
  const { currency, customer, payment_intent, payment_method } = charge;
  const refund = {
    id: newId('re'),
    object: 'refund',
    created: books.now,
    amount,
    currency,
    customer,
    payment_intent,
    payment_method,
    charge: charge.id,
    status: 'succeeded',
    reason: params.reason ?? null,
    metadata: mergeMetadata({}, params.metadata),
    ...nulls(
      'application balance_transaction customer_account receipt_number source_transfer_reversal transfer_reversal',
    ),
  };
  const { card } = (await books.get<PaymentMethod>('payment_method', payment_method as string)).unseen;
  const unseen = card.failsRefunds ? { dueAt: books.now + FAILS_AFTER_SECONDS } : {};
  await books.save({ ...refund, unseen }, 'refund.created');
  await books.announce('charge.refunded', await addRefunded(books, charge, amount));
  return refund;
}

async function addRefunded(books: Books, charge: Charge, amount: number): Promise<Charge> {
  const all = await books.all('refund', { having: { charge: charge.id } });
  const total = charge.amount_refunded + amount;
  const totals = { amount_refunded: total, refunded: total === charge.amount };
  return books.save({ ...charge, ...totals, unseen: refundList(charge.id, all.reverse()) });
}

async function fail(books: Books, refund: StripeObject): Promise<void> {
  const failed = { ...refund, status: 'failed', failure_reason: 'expired_or_canceled_card', unseen: {} };
  await books.save(failed, 'refund.updated', 'refund.failed');
  await addRefunded(books, await books.get<Charge>('charge', refund.charge as string), -(refund.amount as number));
}

export const refunds: Resource = {
  type: 'refund',
  endpoints: [
    listing(PATH, 'refund', ['charge', 'payment_intent']),
    retrieval(PATH, 'refund'),
    endpoint(`POST ${PATH}`, creation.shape, create),
  ],
  whenDue: fail,
};
