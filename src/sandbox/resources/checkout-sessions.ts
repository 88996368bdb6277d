import { z } from 'zod';
import { isSupportedCurrency } from '../../platform/currency.js';
import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import { boolean, integer, integerFrom, list, mergeMetadata, metadata, text, url } from '../api/params.js';
import type { Books } from '../books.js';
import { badRequest } from '../stripe-error.js';
import { newId, nulls } from '../stripe-object.js';
import { clearBankDebit, expireSession, type CheckoutSession } from './checkout-payment.js';
import type { Line } from './invoices.js';
import { PAYMENT_METHOD_TYPES } from './payment-intents.js';

const PATH = '/v1/checkout/sessions';
const TYPE = 'checkout.session';
const SHORTEST_LIFE_SECONDS = 30 * 60;
const LONGEST_LIFE_SECONDS = 24 * 60 * 60;
/** Stripe's minimum is 50 US cents or their worth. The sandbox has no exchange rates, and asks 50 of any currency. */
const SMALLEST_AMOUNT = 50;
const LARGEST_AMOUNT = 99_999_999;

const lineItem = z.strictObject({
  quantity: integerFrom(1, 999_999),
  price_data: z.strictObject({
    currency: z.string().toLowerCase().refine(isSupportedCurrency, 'is not a supported currency'),
    unit_amount: integerFrom(0, LARGEST_AMOUNT),
    product_data: z.strictObject({ name: text(250).min(1) }),
  }),
});

const notes = { description: text(1000).optional(), metadata };

const creation = z.object({
  mode: z.literal('payment', 'the sandbox has only the mode "payment"'),
  customer: text(255),
  line_items: list(lineItem),
  success_url: url,
  cancel_url: url.optional(),
  client_reference_id: text(200).optional(),
  expires_at: integer.optional(),
  metadata,
  payment_intent_data: z
    .strictObject({ ...notes, setup_future_usage: z.enum(['off_session', 'on_session']).optional() })
    .optional(),
  invoice_creation: z.strictObject({ enabled: boolean, invoice_data: z.strictObject(notes).optional() }).optional(),
});

function priced(items: z.output<typeof lineItem>[]): { lines: Line[]; total: number; currency: string } {
  const [currency, another] = new Set(items.map((item) => item.price_data.currency));
  if (!currency || another) throw badRequest('The line items must all be in one currency.', 'line_items');
  const lines = items.map(({ quantity, price_data: price }) => ({
    description: price.product_data.name,
    quantity,
    amount: quantity * price.unit_amount,
  }));
  const total = lines.reduce((sum, line) => sum + line.amount, 0);
  if (total < SMALLEST_AMOUNT) {
    throw badRequest(`The total must be at least ${SMALLEST_AMOUNT} minor units.`, undefined, 'amount_too_small');
  }
  if (total > LARGEST_AMOUNT)
    throw badRequest('The total must have at most eight digits.', undefined, 'amount_too_large');
  return { lines, total, currency };
}

async function create(books: Books, params: z.output<typeof creation>): Promise<CheckoutSession> {
  const customer = await books.get('customer', params.customer, 'customer');
  const { lines, total, currency } = priced(params.line_items);
  const expiresAt = params.expires_at ?? books.now + LONGEST_LIFE_SECONDS;
  if (expiresAt < books.now + SHORTEST_LIFE_SECONDS || expiresAt > books.now + LONGEST_LIFE_SECONDS) {
    throw badRequest('expires_at must be from 30 minutes to 24 hours ahead.', 'expires_at');
  }
  const id = newId('cs_test');
  const { payment_intent_data: payment, invoice_creation: invoicing } = params;
  const invoiceData = {
    description: invoicing?.invoice_data?.description ?? null,
    metadata: mergeMetadata({}, invoicing?.invoice_data?.metadata),
    ...nulls('account_tax_ids custom_fields footer issuer rendering_options'),
  };
  return books.save<CheckoutSession>({
    id,
    object: TYPE,
    created: books.now,
    livemode: false,
    mode: params.mode,
    ui_mode: 'hosted_page',
    url: `${books.publicUrl}/sandbox/checkout/${id}`,
    customer: customer.id,
    status: 'open',
    payment_status: 'unpaid',
    payment_intent: null,
    amount_subtotal: total,
    amount_total: total,
    currency,
    expires_at: expiresAt,
    success_url: params.success_url,
    cancel_url: params.cancel_url ?? null,
    client_reference_id: params.client_reference_id ?? null,
    metadata: mergeMetadata({}, params.metadata),
    invoice_creation: { enabled: invoicing?.enabled ?? false, invoice_data: invoiceData },
    payment_method_types: PAYMENT_METHOD_TYPES,
    automatic_tax: { enabled: false, ...nulls('liability provider status') },
    custom_fields: [],
    custom_text: nulls('after_submit shipping_address submit terms_of_service_acceptance'),
    shipping_options: [],
    ...nulls(`adaptive_pricing after_expiration allow_promotion_codes allowed_payment_method_types
      billing_address_collection client_secret collected_information consent consent_collection currency_conversion
      customer_account customer_creation customer_details customer_email discounts integration_identifier invoice locale
      managed_payments origin_context payment_link payment_method_collection payment_method_configuration_details
      payment_method_options permissions recovered_from saved_payment_method_options setup_intent
      shipping_address_collection shipping_cost submit_type subscription total_details wallet_options`),
    unseen: {
      dueAt: expiresAt,
      lines,
      payment: {
        description: payment?.description ?? null,
        metadata: mergeMetadata({}, payment?.metadata),
        setup_future_usage: payment?.setup_future_usage ?? null,
      },
    },
  });
}

export const checkoutSessions: Resource = {
  type: TYPE,
  endpoints: [
    listing(PATH, TYPE, ['customer', 'payment_intent', 'status']),
    retrieval(PATH, TYPE),
    endpoint(`POST ${PATH}`, creation.shape, create),
    endpoint(`POST ${PATH}/:id/expire`, {}, async (books, _, id) => {
      const session = await books.get<CheckoutSession>(TYPE, id);
      if (session.status !== 'open')
        throw badRequest(`Only an open session can be expired. This one is ${session.status}.`);
      return expireSession(books, session);
    }),
  ],
  async whenDue(books, session: CheckoutSession) {
    await (session.status === 'open' ? expireSession(books, session) : clearBankDebit(books, session));
  },
};
