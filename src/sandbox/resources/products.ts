import { z } from 'zod';
import { ACTIVE, endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import { boolean, clearable, given, list, mergeMetadata, metadata, text } from '../api/params.js';
import type { Books } from '../books.js';
import { newId, nulls, type Metadata, type StripeObject } from '../stripe-object.js';

const PATH = '/v1/products';

export interface Product extends StripeObject {
  object: 'product';
  name: string;
  active: boolean;
  metadata: Metadata;
}

const name = text(250).min(1);
const details = {
  active: boolean.optional(),
  description: clearable(text()),
  statement_descriptor: text(22).optional(),
  tax_code: clearable(text(255)),
  unit_label: clearable(text(12)),
  metadata,
};
const creation = z.object({ ...details, id: text(255).optional(), name });

export async function createProduct(books: Books, params: z.output<typeof creation>): Promise<Product> {
  const product: Product = {
    object: 'product',
    created: books.now,
    updated: books.now,
    livemode: false,
    type: 'service',
    active: true,
    images: [],
    marketing_features: [],
    ...nulls('default_price description package_dimensions shippable tax_code tax_details unit_label url'),
    ...given(params),
    id: await books.requireFree(params.id ?? newId('prod')),
    name: params.name,
    metadata: mergeMetadata({}, params.metadata),
  };
  return books.save(product, 'product.created');
}

export const products: Resource = {
  type: 'product',
  endpoints: [
    listing(PATH, 'product', [ACTIVE, { param: 'ids', field: 'id', wanted: list(text(255)).optional() }]),
    retrieval(PATH, 'product'),
    endpoint(`POST ${PATH}`, creation.shape, createProduct),
    endpoint(`POST ${PATH}/:id`, { ...details, name: name.optional() }, async (books, params, id) => {
      const product = await books.get<Product>('product', id);
      const merged = mergeMetadata(product.metadata, params.metadata);
      return books.save({ ...product, ...given(params), metadata: merged, updated: books.now }, 'product.updated');
    }),
  ],
};
