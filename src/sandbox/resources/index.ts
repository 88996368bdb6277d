import type { Resource } from '../api/endpoint.js';
import { charges } from './charges.js';
import { checkoutSessions } from './checkout-sessions.js';
import { customers } from './customers.js';
import { disputes } from './disputes.js';
import { events } from './events.js';
import { invoices } from './invoices.js';
import { paymentIntents } from './payment-intents.js';
import { paymentMethods } from './payment-methods.js';

/** The part of Stripe that the sandbox has. */
export const RESOURCES: readonly Resource[] = [
  charges,
  checkoutSessions,
  customers,
  disputes,
  events,
  invoices,
  paymentIntents,
  paymentMethods,
];
