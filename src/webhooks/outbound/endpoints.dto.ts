import { z } from 'zod';
import { eventPattern } from '../../events/event-filter.js';
import type { WebhookEndpoint } from '../../generated/prisma/client.js';
import { isoTime, isoTimeOrNull } from '../../platform/clock.js';
import { catalogKey, fields, flag, mustBe, optional, text, webUrl } from '../../platform/http/fields.js';

const listOf = <Item>(item: z.ZodType<Item>): z.ZodType<Item[]> =>
  z.array(item, mustBe('a list')).max(100, 'must have at most 100 entries');

const terms = {
  events: optional(listOf(eventPattern)).describe('Types, or groups such as `credits.*`. If empty, all.'),
  products: optional(listOf(catalogKey)).describe('If empty, all. Events that concern a whole account always pass.'),
  description: optional(text(500)),
};

const aRequest = { url: 'https://talk.example.com/billing-events', events: ['credits.*'], products: ['talk'] };

export const endpointRequest = fields({ url: webUrl, ...terms }).meta({ examples: [aRequest] });
export type EndpointRequest = z.output<typeof endpointRequest>;

export const endpointChange = fields({
  url: optional(webUrl),
  ...terms,
  enabled: optional(flag).describe('Disabling fails what is pending. After enabling, replay what was missed.'),
}).meta({ examples: [{ enabled: false }] });
export type EndpointChange = z.output<typeof endpointChange>;

const disabledReason = z.enum(['operator', 'gone', 'failing']);
export type DisabledReason = z.output<typeof disabledReason>;

const anEndpoint = {
  id: 'e2f4a6c8-1b3d-4f5a-8c7e-9d0b2a4c6e8f',
  ...aRequest,
  description: null,
  enabled: true,
  disabledReason: null,
  disabledAt: null,
  failingSince: null,
  createdAt: '2031-01-01T09:30:00Z',
};

export const endpointAnswer = z
  .object({
    id: z.uuid(),
    url: z.url(),
    events: z.array(z.string()),
    products: z.array(z.string()),
    description: z.string().nullable(),
    enabled: z.boolean(),
    disabledReason: disabledReason.nullable().describe('`gone` follows a 410, and `failing` a whole failed schedule.'),
    disabledAt: z.iso.datetime().nullable(),
    failingSince: z.iso.datetime().nullable().describe('The first failure since the last success.'),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'WebhookEndpoint', examples: [anEndpoint] });
export type EndpointAnswer = z.output<typeof endpointAnswer>;

export const endpointWithSecret = endpointAnswer
  .extend({ secret: z.string().describe('It is shown only this once.') })
  .meta({ id: 'WebhookEndpointWithSecret', examples: [{ ...anEndpoint, secret: 'whsec_…' }] });
export type EndpointWithSecret = z.output<typeof endpointWithSecret>;

export function presentEndpoint(endpoint: WebhookEndpoint): EndpointAnswer {
  const { id, url, events, products, description, disabledAt } = endpoint;
  return {
    id,
    url,
    events,
    products,
    description,
    enabled: disabledAt === null,
    disabledReason: endpoint.disabledReason as DisabledReason | null,
    disabledAt: isoTimeOrNull(disabledAt),
    failingSince: isoTimeOrNull(endpoint.failingSince),
    createdAt: isoTime(endpoint.createdAt),
  };
}
