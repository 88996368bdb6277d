import { z } from 'zod';
import { endpoint, listing, retrieval, textFilter, type Resource } from '../api/endpoint.js';
import {
  boolean,
  clearable,
  currency,
  enabling,
  given,
  integerFrom,
  mergeMetadata,
  metadata,
  text,
  timestamp,
} from '../api/params.js';
import { DAY_SECONDS } from '../billing/periods.js';
import type { Books } from '../books.js';
import {
  attemptPayment,
  clearDebit,
  failureOf,
  finalize,
  isCovered,
  markUncollectible,
  methodOnFile,
  noMethodOnFile,
  voidInvoice,
} from '../invoicing/collection.js';
import {
  automaticTax,
  blankInvoice,
  COLLECTION_METHODS,
  saveInvoice,
  subscriptionOf,
  withLines,
  type Invoice,
} from '../invoicing/invoice.js';
import type { Customer } from '../objects/customer.js';
import { badRequest } from '../stripe-error.js';
import { listOf, tombstone } from '../stripe-object.js';
import { parentFor } from '../subscribing/billing.js';
import { preview, previewParams } from '../subscribing/preview.js';
import { followInvoice } from '../subscribing/standing.js';
import type { Subscription } from '../subscribing/subscription.js';
import { discountsParam, proposeDiscounts, redeem } from './discounts.js';
import { assignItems, deleteItems, pendingLines } from './invoice-items.js';
import { ownMethod, ownMethodId } from './payment-methods.js';

const PATH = '/v1/invoices';
const TYPE = 'invoice';

const draftDetails = z.object({
  collection_method: z.enum(COLLECTION_METHODS).optional(),
  days_until_due: integerFrom(0, 730).optional(),
  due_date: timestamp.optional(),
  automatic_tax: enabling.optional(),
  discounts: discountsParam,
});

const details = draftDetails.extend({
  auto_advance: boolean.optional(),
  default_payment_method: clearable(text(255)),
  description: clearable(text(1500)),
  footer: clearable(text()),
  metadata,
});

const creation = details.extend({
  customer: text(255),
  subscription: text(255).optional(),
  currency: currency.optional(),
  pending_invoice_items_behavior: z.enum(['include', 'exclude']).optional(),
});

async function withDetails(books: Books, invoice: Invoice, params: z.output<typeof details>): Promise<Invoice> {
  const { auto_advance, collection_method, description, footer, days_until_due: days } = params;
  const changed: Invoice = {
    ...invoice,
    ...given({ auto_advance, collection_method, description, footer }),
    ...given({
      due_date: days === undefined ? params.due_date : books.now + days * DAY_SECONDS,
      automatic_tax: params.automatic_tax && automaticTax(params.automatic_tax.enabled),
      default_payment_method: await ownMethodId(books, params.default_payment_method, invoice.customer),
    }),
    metadata: mergeMetadata(invoice.metadata, params.metadata),
  };
  if ((changed.collection_method === 'send_invoice') !== (changed.due_date !== null)) {
    throw badRequest('A due date goes with the collection method "send_invoice", and only with it.', 'days_until_due');
  }
  if (params.discounts === undefined) return changed;
  const purchase = { customer: invoice.customer, currency: invoice.currency, amount: invoice.total };
  const discounts = await proposeDiscounts(books, params.discounts, purchase);
  await redeem(books, discounts);
  return withLines(changed, changed.unseen.lines, discounts);
}

async function create(books: Books, params: z.output<typeof creation>): Promise<Invoice> {
  const customer = await books.get<Customer>('customer', params.customer, 'customer');
  const subscription = params.subscription
    ? await books.get<Subscription>('subscription', params.subscription, 'subscription')
    : undefined;
  if (subscription && subscription.customer !== customer.id)
    throw badRequest("This is another customer's subscription.", 'subscription');
  const blank = blankInvoice(books, customer, params.currency ?? subscription?.currency ?? customer.currency ?? 'usd');
  const isIncluding = subscription !== undefined || params.pending_invoice_items_behavior === 'include';
  const pending = isIncluding ? await pendingLines(books, blank) : [];
  const lines = pending.filter((line) => !subscription || line.subscription === subscription.id);
  await assignItems(books, lines, blank.id);
  const draft = withLines({ ...blank, parent: subscription ? parentFor(subscription) : null }, lines);
  return saveInvoice(books, await withDetails(books, draft, params), 'invoice.created');
}

async function update(books: Books, params: z.output<typeof details>, id: string): Promise<Invoice> {
  const invoice = await books.get<Invoice>(TYPE, id);
  const frozen = Object.keys(draftDetails.shape).find((name) => name in params);
  if (frozen && invoice.status !== 'draft') {
    throw badRequest(`${frozen} cannot change once an invoice is finalized.`, frozen, 'invoice_not_editable');
  }
  if (params.auto_advance && !['draft', 'open'].includes(invoice.status)) {
    throw badRequest(`auto_advance cannot be set on an invoice that is ${invoice.status}.`, 'auto_advance');
  }
  return saveInvoice(books, await withDetails(books, invoice, params), 'invoice.updated');
}

async function invoiceThatCanBe(
  books: Books,
  id: string,
  act: string,
  statuses: Invoice['status'][],
): Promise<Invoice> {
  const invoice = await books.get<Invoice>(TYPE, id);
  if (!statuses.includes(invoice.status))
    throw badRequest(`This invoice is ${invoice.status}, so it cannot be ${act}.`);
  if (invoice.unseen.clearsAt) throw badRequest(`This invoice cannot be ${act} while its payment is processing.`);
  return invoice;
}

const payment = z.object({ payment_method: text(255).optional(), off_session: boolean.optional() });

async function pay(books: Books, params: z.output<typeof payment>, id: string): Promise<object> {
  const found = await invoiceThatCanBe(books, id, 'paid', ['draft', 'open', 'uncollectible']);
  const open = found.status === 'draft' ? await finalize(books, found) : found;
  if (open.status === 'paid') return followInvoice(books, open);
  const method = params.payment_method
    ? await ownMethod(books, params.payment_method, open.customer, 'payment_method')
    : await methodOnFile(books, open, subscriptionOf(open));
  if (!method) throw noMethodOnFile();
  const invoice = await followInvoice(books, await attemptPayment(books, open, { method }));
  return isCovered(invoice) ? invoice : failureOf(books, invoice);
}

async function advance(books: Books, due: Invoice): Promise<Invoice> {
  if (due.unseen.clearsAt) return clearDebit(books, due);
  if (due.collection_method === 'send_invoice') {
    if (due.status === 'draft') return finalize(books, due);
    return saveInvoice(books, { ...due, unseen: { ...due.unseen, failedAt: books.now } }, 'invoice.overdue');
  }
  const invoice = due.status === 'draft' ? await finalize(books, due) : due;
  return invoice.status === 'open' ? attemptPayment(books, invoice, { isRetry: true }) : invoice;
}

export const invoices: Resource = {
  type: TYPE,
  endpoints: [
    listing(PATH, TYPE, [
      'customer',
      'status',
      'collection_method',
      textFilter('subscription', 'parent.subscription_details.subscription'),
    ]),
    retrieval(PATH, TYPE),
    endpoint(
      `GET ${PATH}/:id/lines`,
      { limit: integerFrom(1, 100).default(10), starting_after: text(255).optional() },
      async (books, params, id) => {
        const { url, data } = (await books.get<Invoice>(TYPE, id)).lines;
        const rest = data.slice(data.findIndex((line) => 'id' in line && line.id === params.starting_after) + 1);
        return listOf(url, rest.slice(0, params.limit), rest.length > params.limit);
      },
    ),
    endpoint(`POST ${PATH}`, creation.shape, create),
    endpoint(`POST ${PATH}/create_preview`, previewParams.shape, preview),
    endpoint(`POST ${PATH}/:id`, details.shape, update),
    endpoint(`POST ${PATH}/:id/finalize`, { auto_advance: boolean.optional() }, async (books, params, id) => {
      const draft = await invoiceThatCanBe(books, id, 'finalized', ['draft']);
      return followInvoice(books, await finalize(books, { ...draft, ...given(params) }));
    }),
    endpoint(`POST ${PATH}/:id/pay`, payment.shape, pay),
    endpoint(`POST ${PATH}/:id/void`, {}, async (books, _, id) => {
      const invoice = await invoiceThatCanBe(books, id, 'voided', ['open', 'uncollectible']);
      return followInvoice(books, await voidInvoice(books, invoice));
    }),
    endpoint(`POST ${PATH}/:id/mark_uncollectible`, {}, async (books, _, id) => {
      const invoice = await invoiceThatCanBe(books, id, 'marked uncollectible', ['open']);
      return followInvoice(books, await markUncollectible(books, invoice));
    }),
    endpoint(`DELETE ${PATH}/:id`, {}, async (books, _, id) => {
      const draft = await invoiceThatCanBe(books, id, 'deleted', ['draft']);
      if (draft.billing_reason !== 'manual') throw badRequest("A subscription's invoice cannot be deleted.");
      await deleteItems(books, draft.unseen.lines);
      await books.announce('invoice.deleted', draft);
      return tombstone(await books.save({ ...draft, deleted: true, unseen: {} }));
    }),
  ],
  async whenDue(books, invoice: Invoice) {
    await followInvoice(books, await advance(books, invoice));
  },
};
