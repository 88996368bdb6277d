import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { endpoint, listing, type Resource } from '../api/endpoint.js';
import { clearable, mergeMetadata, metadata, text } from '../api/params.js';
import type { Books } from '../books.js';
import type { Customer } from '../objects/customer.js';
import { newId, nulls, tombstone } from '../stripe-object.js';
import { cancelSubscription } from '../subscribing/ending.js';
import { liveSubscriptions } from '../subscribing/subscription.js';
import { attachById, ownMethodId } from './payment-methods.js';

const details = z.object({
  email: text(512)
    .refine((address) => /^$|^\S+@\S+$/.test(address), {
      error: 'is not an address',
      params: { code: 'email_invalid' },
    })
    .optional(),
  name: text(256).optional(),
  description: text(350).optional(),
  invoice_settings: z.strictObject({ default_payment_method: clearable(text(255)) }).optional(),
  metadata,
});
const creation = details.extend({ payment_method: text(255).optional() });

/** A field that is left out stays, and the empty text clears it. */
async function withDetails(books: Books, customer: Customer, change: z.output<typeof details>): Promise<Customer> {
  const method = await ownMethodId(books, change.invoice_settings?.default_payment_method, customer.id);
  return {
    ...customer,
    invoice_settings: { ...customer.invoice_settings, ...(method !== undefined && { default_payment_method: method }) },
    email: (change.email ?? customer.email) || null,
    name: (change.name ?? customer.name) || null,
    description: (change.description ?? customer.description) || null,
    metadata: mergeMetadata(customer.metadata, change.metadata),
  };
}

function blankCustomer(books: Books): Customer {
  return {
    id: newId('cus'),
    object: 'customer',
    created: books.now,
    livemode: false,
    email: null,
    name: null,
    description: null,
    metadata: {},
    balance: 0,
    delinquent: false,
    invoice_prefix: randomBytes(4).toString('hex').toUpperCase(),
    next_invoice_sequence: 1,
    invoice_settings: { default_payment_method: null, ...nulls('custom_fields footer rendering_options') },
    currency: null,
    ...nulls('address default_source discount phone shipping test_clock'),
  };
}

/** For the objects that outlive their customer. */
export function customerEvenIfDeleted(books: Books, id: string): Promise<Customer> {
  return books.getEvenIfDeleted('customer', id);
}

async function create(books: Books, params: z.output<typeof creation>): Promise<Customer> {
  const blank = blankCustomer(books);
  const { payment_method: given, invoice_settings: settings } = params;
  const method = given ? await attachById(books, given, blank.id, 'payment_method') : undefined;
  // A test id that is given twice means one card.
  const isDefault = method && settings?.default_payment_method === given;
  const change = isDefault ? { ...params, invoice_settings: { default_payment_method: method.id } } : params;
  return books.save(await withDetails(books, blank, change), 'customer.created');
}

export const customers: Resource = {
  type: 'customer',
  endpoints: [
    listing('/v1/customers', 'customer', ['email']),
    endpoint('POST /v1/customers', creation.shape, create),
    endpoint('GET /v1/customers/:id', {}, async (books, _, id) => {
      const customer = await customerEvenIfDeleted(books, id);
      return customer.deleted ? tombstone(customer) : customer;
    }),
    endpoint('POST /v1/customers/:id', details.shape, async (books, params, id) =>
      books.save(await withDetails(books, await books.get<Customer>('customer', id), params), 'customer.updated'),
    ),
    endpoint('DELETE /v1/customers/:id', {}, async (books, _, id) => {
      const customer = await books.get<Customer>('customer', id);
      for (const subscription of await liveSubscriptions(books, id)) await cancelSubscription(books, subscription);
      await books.announce('customer.deleted', customer);
      await books.save({ ...customer, deleted: true });
      return tombstone(customer);
    }),
  ],
};
