import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { endpoint, listing, type Resource } from '../api/endpoint.js';
import { mergeMetadata, metadata, text } from '../api/params.js';
import type { Books } from '../books.js';
import { noSuch } from '../stripe-error.js';
import { newId, nulls, tombstone, type Metadata, type StripeObject } from '../stripe-object.js';

export interface Customer extends StripeObject {
  object: 'customer';
  email: string | null;
  name: string | null;
  description: string | null;
  metadata: Metadata;
  invoice_prefix: string;
  next_invoice_sequence: number;
}

const details = z.object({
  email: text(512)
    .refine((address) => /^$|^\S+@\S+$/.test(address), {
      error: 'is not an address',
      params: { code: 'email_invalid' },
    })
    .optional(),
  name: text(256).optional(),
  description: text(350).optional(),
  metadata,
});

/** A field that is left out stays, and the empty text clears it. */
function withDetails(customer: Customer, change: z.output<typeof details>): Customer {
  return {
    ...customer,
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
    invoice_settings: nulls('custom_fields default_payment_method footer rendering_options'),
    ...nulls('address currency default_source discount phone shipping test_clock'),
  };
}

/** For the objects that outlive their customer. */
export async function customerEvenIfDeleted(books: Books, id: string): Promise<Customer> {
  const customer = await books.find(id);
  if (customer?.object !== 'customer') throw noSuch('customer', id);
  return customer as Customer;
}

export const customers: Resource = {
  type: 'customer',
  endpoints: [
    listing('/v1/customers', 'customer', ['email']),
    endpoint('POST /v1/customers', details.shape, (books, params) =>
      books.save(withDetails(blankCustomer(books), params), 'customer.created'),
    ),
    endpoint('GET /v1/customers/:id', {}, async (books, _, id) => {
      const customer = await customerEvenIfDeleted(books, id);
      return customer.deleted ? tombstone(customer) : customer;
    }),
    endpoint('POST /v1/customers/:id', details.shape, async (books, params, id) =>
      books.save(withDetails(await books.get<Customer>('customer', id), params), 'customer.updated'),
    ),
    endpoint('DELETE /v1/customers/:id', {}, async (books, _, id) => {
      const customer = await books.get<Customer>('customer', id);
      await books.announce('customer.deleted', customer);
      await books.save({ ...customer, deleted: true });
      return tombstone(customer);
    }),
  ],
};
