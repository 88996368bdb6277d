import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import { boolean, clearable, given, list, mergeMetadata, metadata, text, url } from '../api/params.js';
import { newId, nulls, tombstone, type Metadata, type StripeObject } from '../stripe-object.js';

const PATH = '/v1/webhook_endpoints';
const TYPE = 'webhook_endpoint';

interface WebhookEndpoint extends StripeObject {
  object: typeof TYPE;
  metadata: Metadata;
}

const eventTypes = list(text(100).regex(/^(\*|[a-z_]+(\.[a-z_]+)+)$/, 'is not an event type'));
const details = { description: clearable(text()), metadata };

/** They are only kept. The sandbox sends its events to its own hub, and to no other address. */
export const webhookEndpoints: Resource = {
  type: TYPE,
  endpoints: [
    listing(PATH, TYPE, []),
    retrieval(PATH, TYPE),
    endpoint(
      `POST ${PATH}`,
      { ...details, url, enabled_events: eventTypes, api_version: text(50).optional() },
      async (books, params) => {
        const created = await books.save({
          id: newId('we'),
          object: TYPE,
          created: books.now,
          livemode: false,
          status: 'enabled',
          ...nulls('api_version application description'),
          ...given(params),
          metadata: mergeMetadata({}, params.metadata),
        });
        return { ...created, secret: newId('whsec') };
      },
    ),
    endpoint(
      `POST ${PATH}/:id`,
      { ...details, url: url.optional(), enabled_events: eventTypes.optional(), disabled: boolean.optional() },
      async (books, { disabled, ...params }, id) => {
        const found = await books.get<WebhookEndpoint>(TYPE, id);
        const status = disabled === undefined ? found.status : disabled ? 'disabled' : 'enabled';
        return books.save({
          ...found,
          ...given(params),
          status,
          metadata: mergeMetadata(found.metadata, params.metadata),
        });
      },
    ),
    endpoint(`DELETE ${PATH}/:id`, {}, async (books, _, id) =>
      tombstone(await books.save({ ...(await books.get(TYPE, id)), deleted: true })),
    ),
  ],
};
