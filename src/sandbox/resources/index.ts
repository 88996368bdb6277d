import type { Resource } from '../api/endpoint.js';
import { portalConfigurations, portalSessions } from './billing-portal.js';
import { charges } from './charges.js';
import { checkoutSessions } from './checkout-sessions.js';
import { coupons } from './coupons.js';
import { customers } from './customers.js';
import { disputes } from './disputes.js';
import { events } from './events.js';
import { invoiceItems } from './invoice-items.js';
import { invoicePayments } from './invoice-payments.js';
import { invoices } from './invoices.js';
import { paymentIntents } from './payment-intents.js';
import { paymentMethods } from './payment-methods.js';
import { prices } from './prices.js';
import { products } from './products.js';
import { promotionCodes } from './promotion-codes.js';
import { refunds } from './refunds.js';
import { subscriptionItems } from './subscription-items.js';
import { subscriptionSchedules } from './subscription-schedules.js';
import { subscriptions } from './subscriptions.js';
import { webhookEndpoints } from './webhook-endpoints.js';

/** The part of Stripe that the sandbox has. */
export const RESOURCES: readonly Resource[] = [
  charges,
  checkoutSessions,
  coupons,
  customers,
  disputes,
  events,
  invoiceItems,
  invoicePayments,
  invoices,
  paymentIntents,
  paymentMethods,
  portalConfigurations,
  portalSessions,
  prices,
  products,
  promotionCodes,
  refunds,
  subscriptionItems,
  subscriptionSchedules,
  subscriptions,
  webhookEndpoints,
];
