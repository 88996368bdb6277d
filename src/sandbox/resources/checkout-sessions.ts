import { z } from 'zod';
import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import {
  boolean,
  currency,
  enabling,
  integer,
  integerFrom,
  LARGEST_AMOUNT,
  list,
  mergeMetadata,
  metadata,
  text,
  timestamp,
  url,
} from '../api/params.js';
import { DAY_SECONDS } from '../billing/periods.js';
import { sum } from '../billing/proration.js';
import type { Books } from '../books.js';
import type { Line } from '../invoicing/lines.js';
import { badRequest } from '../stripe-error.js';
import { newId, nulls } from '../stripe-object.js';
import { checkPrices } from '../subscribing/items.js';
import { checkTrialEnd, LONGEST_TRIAL_DAYS, trialSettings } from '../subscribing/settings.js';
import { startParams, type StartParams } from '../subscribing/start.js';
import { clearBankDebit, expireSession, withDiscounts, type CheckoutSession } from './checkout-payment.js';
import { discountsParam } from './discounts.js';
import { PAYMENT_METHOD_TYPES } from './payment-intents.js';
import { activePrice } from './prices.js';
import type { Product } from './products.js';

const PATH = '/v1/checkout/sessions';
const TYPE = 'checkout.session';
const SHORTEST_LIFE_SECONDS = 30 * 60;
const LONGEST_LIFE_SECONDS = DAY_SECONDS;
const SHORTEST_TRIAL_SECONDS = 2 * DAY_SECONDS;

const lineItem = z.strictObject({
  quantity: integerFrom(1, 999_999),
  price: text(255).optional(),
  price_data: z
    .strictObject({
      currency,
      unit_amount: integerFrom(0, LARGEST_AMOUNT),
      product_data: z.strictObject({ name: text(250).min(1) }),
    })
    .optional(),
});

const notes = { description: text(1000).optional(), metadata };
const updating = z.enum(['auto', 'never']).optional();

const creation = z.object({
  mode: z.enum(['payment', 'subscription'], 'the sandbox has only the modes "payment" and "subscription"'),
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
  subscription_data: z
    .strictObject({
      description: text(500),
      metadata,
      trial_period_days: integerFrom(1, LONGEST_TRIAL_DAYS),
      trial_end: timestamp,
      trial_settings: trialSettings,
      billing_mode: startParams.shape.billing_mode,
    })
    .partial()
    .optional(),
  payment_method_collection: z.enum(['always', 'if_required']).optional(),
  discounts: discountsParam,
  allow_promotion_codes: boolean.optional(),
  billing_address_collection: z.enum(['auto', 'required']).optional(),
  tax_id_collection: enabling.extend({ required: z.enum(['never', 'if_supported']).optional() }).optional(),
  automatic_tax: enabling.optional(),
  customer_update: z.strictObject({ address: updating, name: updating, shipping: updating }).optional(),
});
type Creation = z.output<typeof creation>;

const NOT_IN_MODE = {
  payment: ['subscription_data', 'payment_method_collection'],
  subscription: ['payment_intent_data', 'invoice_creation'],
};

function checkCombination(params: Creation): void {
  const misplaced = NOT_IN_MODE[params.mode].find((name) => name in params);
  if (misplaced) throw badRequest(`${misplaced} cannot be used in ${params.mode} mode.`, misplaced);
  if (params.discounts && params.allow_promotion_codes !== undefined) {
    throw badRequest('Give only one of allow_promotion_codes and discounts.', 'allow_promotion_codes');
  }
  if ((params.discounts?.length ?? 0) > 1 || params.discounts?.[0]?.discount) {
    throw badRequest('A session takes one coupon or promotion code.', 'discounts');
  }
  // The sandbox's customers have no address.
  if (params.automatic_tax?.enabled && params.customer_update?.address !== 'auto') {
    throw badRequest(
      'Automatic tax needs an address. Set customer_update[address] to "auto".',
      undefined,
      'customer_tax_location_invalid',
    );
  }
  if (params.tax_id_collection?.enabled && params.customer_update?.name !== 'auto') {
    throw badRequest('Collecting a tax id needs customer_update[name] to be "auto".', 'customer_update[name]');
  }
}

async function lineOf(
  books: Books,
  item: z.output<typeof lineItem>,
  param: string,
): Promise<Line & { currency: string }> {
  const { quantity, price_data: inline } = item;
  if (!item.price === !inline) throw badRequest('Give either price or price_data.', param);
  if (inline)
    return {
      description: inline.product_data.name,
      quantity,
      amount: quantity * inline.unit_amount,
      currency: inline.currency,
    };
  const price = await activePrice(books, item.price ?? '', `${param}[price]`);
  const product = await books.get<Product>('product', price.product);
  if (!product.active) throw badRequest(`The product ${product.id} is not active.`, `${param}[price]`);
  return { description: product.name, quantity, amount: quantity * price.unit_amount, currency: price.currency, price };
}

async function priced(books: Books, items: Creation['line_items']): Promise<{ lines: Line[]; currency: string }> {
  const lines = [];
  for (const [index, item] of items.entries()) lines.push(await lineOf(books, item, `line_items[${index}]`));
  const [currency, another] = new Set(lines.map((line) => line.currency));
  if (!currency || another) throw badRequest('The line items must all be in one currency.', 'line_items');
  if (sum(lines.map(({ amount }) => amount)) > LARGEST_AMOUNT) {
    throw badRequest('The total must have at most eight digits.', undefined, 'amount_too_large');
  }
  return { lines, currency };
}

function subscriptionFor(books: Books, params: Creation, lines: Line[]): StartParams | undefined {
  const recurring = lines.flatMap(({ price, quantity }) => (price?.recurring ? { price, quantity } : []));
  if ((params.mode === 'subscription') !== recurring.length > 0) {
    throw badRequest('Recurring prices go with subscription mode, which needs at least one.', 'line_items');
  }
  if (params.mode === 'payment') return undefined;
  checkPrices(
    recurring.map(({ price }) => price),
    undefined,
    'line_items',
  );
  const { customer, automatic_tax, subscription_data: data } = params;
  if (
    data?.trial_end &&
    (data.trial_period_days || checkTrialEnd(data.trial_end, books.now) < books.now + SHORTEST_TRIAL_SECONDS)
  ) {
    throw badRequest(
      'trial_end must be at least 48 hours ahead, and excludes trial_period_days.',
      'subscription_data[trial_end]',
    );
  }
  const items = recurring.map(({ price, quantity }) => ({ price: price.id, quantity }));
  return { ...data, customer, automatic_tax, items, metadata: mergeMetadata({}, data?.metadata) };
}

async function create(books: Books, params: Creation): Promise<CheckoutSession> {
  checkCombination(params);
  const customer = await books.get('customer', params.customer, 'customer');
  const { lines, currency } = await priced(books, params.line_items);
  const subscription = subscriptionFor(books, params, lines);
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
  const session: CheckoutSession = {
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
    invoice: null,
    amount_subtotal: 0,
    amount_total: 0,
    currency,
    expires_at: expiresAt,
    success_url: params.success_url,
    cancel_url: params.cancel_url ?? null,
    client_reference_id: params.client_reference_id ?? null,
    metadata: mergeMetadata({}, params.metadata),
    invoice_creation: subscription ? null : { enabled: invoicing?.enabled ?? false, invoice_data: invoiceData },
    payment_method_collection: params.payment_method_collection ?? (subscription ? 'always' : 'if_required'),
    allow_promotion_codes: params.allow_promotion_codes ?? null,
    billing_address_collection: params.billing_address_collection ?? null,
    tax_id_collection: { enabled: false, required: 'never', ...params.tax_id_collection },
    payment_method_types: PAYMENT_METHOD_TYPES,
    automatic_tax: { enabled: params.automatic_tax?.enabled ?? false, ...nulls('liability provider status') },
    custom_fields: [],
    custom_text: nulls('after_submit shipping_address submit terms_of_service_acceptance'),
    shipping_options: [],
    ...nulls(`adaptive_pricing after_expiration allowed_payment_method_types client_secret collected_information consent
      consent_collection currency_conversion customer_account customer_creation customer_details customer_email
      integration_identifier locale managed_payments origin_context payment_link payment_method_configuration_details
      payment_method_options permissions recovered_from saved_payment_method_options setup_intent
      shipping_address_collection shipping_cost submit_type subscription wallet_options`),
    unseen: {
      dueAt: expiresAt,
      lines,
      subscription,
      payment: {
        description: payment?.description ?? null,
        metadata: mergeMetadata({}, payment?.metadata),
        setup_future_usage: payment?.setup_future_usage ?? null,
      },
    },
  };
  return books.save(await withDiscounts(books, session, params.discounts ?? []));
}

export const checkoutSessions: Resource = {
  type: TYPE,
  endpoints: [
    listing(PATH, TYPE, ['customer', 'payment_intent', 'subscription', 'status']),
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
