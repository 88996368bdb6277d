import { z } from 'zod';
import { ACTIVE, endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import { boolean, clearable, enabling, given, list, mergeMetadata, metadata, text, url } from '../api/params.js';
import { badRequest } from '../stripe-error.js';
import { newId, nulls, type Metadata, type StripeObject } from '../stripe-object.js';

const PATH = '/v1/billing_portal/configurations';
const CONFIGURATION = 'billing_portal.configuration';

const features = z
  .strictObject({
    customer_update: enabling.extend({
      allowed_updates: list(z.enum(['address', 'email', 'name', 'phone', 'shipping', 'tax_id'])).optional(),
    }),
    invoice_history: enabling,
    payment_method_update: enabling,
    subscription_cancel: enabling.extend({
      mode: z.literal('at_period_end').optional(),
      proration_behavior: z.literal('none').optional(),
    }),
    subscription_pause: enabling,
    subscription_update: enabling,
  })
  .partial();

export type Feature = keyof z.output<typeof features>;
type Features = Record<Feature, { enabled: boolean; [setting: string]: unknown }>;

export interface PortalConfiguration extends StripeObject {
  object: typeof CONFIGURATION;
  active: boolean;
  features: Features;
  metadata: Metadata;
}

export interface PortalSession extends StripeObject {
  object: 'billing_portal.session';
  created: number;
  customer: string;
  configuration: string;
  return_url: string | null;
}

const ALL_OFF: Features = {
  customer_update: { enabled: false, allowed_updates: [] },
  invoice_history: { enabled: false },
  payment_method_update: { enabled: false, payment_method_configuration: null },
  subscription_cancel: {
    enabled: false,
    mode: 'at_period_end',
    proration_behavior: 'none',
    cancellation_reason: { enabled: false, feedback_options: null, options: [] },
  },
  subscription_pause: { enabled: false, duration: { type: 'indefinite', interval_options: [] } },
  subscription_update: {
    enabled: false,
    billing_cycle_anchor: null,
    default_allowed_updates: [],
    proration_behavior: 'none',
    schedule_at_period_end: { conditions: [] },
    trial_update_behavior: 'end_trial',
  },
};

function merged(before: Features, change: z.output<typeof features> = {}): Features {
  const names = Object.keys(before) as Feature[];
  return Object.fromEntries(names.map((name) => [name, { ...before[name], ...change[name] }])) as Features;
}

const details = { name: clearable(text(256)), metadata };

export const portalConfigurations: Resource = {
  type: CONFIGURATION,
  endpoints: [
    listing(PATH, CONFIGURATION, [ACTIVE]),
    retrieval(PATH, CONFIGURATION),
    endpoint(`POST ${PATH}`, { ...details, features }, (books, params) =>
      books.save(
        {
          id: newId('bpc'),
          object: CONFIGURATION,
          created: books.now,
          updated: books.now,
          livemode: false,
          active: true,
          is_default: false,
          login_page: { enabled: false, url: null },
          name: params.name ?? null,
          ...nulls('application default_return_url'),
          business_profile: nulls('headline privacy_policy_url terms_of_service_url'),
          features: merged(ALL_OFF, params.features),
          metadata: mergeMetadata({}, params.metadata),
        },
        `${CONFIGURATION}.created`,
      ),
    ),
    endpoint(
      `POST ${PATH}/:id`,
      { ...details, features: features.optional(), active: boolean.optional() },
      async (books, params, id) => {
        const found = await books.get<PortalConfiguration>(CONFIGURATION, id);
        const change = {
          features: merged(found.features, params.features),
          metadata: mergeMetadata(found.metadata, params.metadata),
        };
        return books.save({ ...found, ...given(params), ...change, updated: books.now }, `${CONFIGURATION}.updated`);
      },
    ),
  ],
};

/** A session must name its configuration, as in a Stripe account whose dashboard has saved no default one. */
export const portalSessions: Resource = {
  type: 'billing_portal.session',
  endpoints: [
    endpoint(
      'POST /v1/billing_portal/sessions',
      { customer: text(255), configuration: text(255), return_url: url.optional() },
      async (books, params) => {
        await books.get('customer', params.customer, 'customer');
        const { active } = await books.get<PortalConfiguration>(CONFIGURATION, params.configuration, 'configuration');
        if (!active) throw badRequest('This configuration is not active.', 'configuration');
        const id = newId('bps');
        return books.save({
          id,
          object: 'billing_portal.session',
          created: books.now,
          livemode: false,
          ...nulls('customer_account flow locale on_behalf_of return_url'),
          ...given(params),
          url: `${books.publicUrl}/sandbox/portal/${id}`,
        });
      },
    ),
  ],
};
