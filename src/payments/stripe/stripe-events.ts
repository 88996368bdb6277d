import type Stripe from 'stripe';
import { z } from 'zod';
import { invalid } from '../../platform/errors.js';
import { parseJson } from '../../platform/http/body-parsers.js';
import { validate } from '../../platform/http/validate.js';
import type { ProviderEvent } from '../payment-provider.js';
import { loadSdk } from './stripe-client.js';

/** Their `objectId` is the id of the payment, since a refund or a dispute names no customer. */
export const REVERSAL_EVENT_TYPES = [
  'charge.refunded',
  'refund.created',
  'refund.updated',
  'refund.failed',
  'charge.dispute.created',
  'charge.dispute.updated',
  'charge.dispute.closed',
] satisfies Stripe.Event.Type[];

/** The events that set off a sync. Stripe's webhook endpoint must send at least these. */
export const USED_EVENT_TYPES: readonly string[] = [
  'checkout.session.completed',
  'checkout.session.async_payment_succeeded',
  'checkout.session.async_payment_failed',
  'checkout.session.expired',
  'customer.deleted',
  'customer.subscription.created',
  'customer.subscription.updated',
  'customer.subscription.deleted',
  'customer.subscription.paused',
  'customer.subscription.resumed',
  'customer.subscription.pending_update_applied',
  'customer.subscription.pending_update_expired',
  'subscription_schedule.updated',
  'subscription_schedule.released',
  'subscription_schedule.canceled',
  'invoice.finalized',
  'invoice.paid',
  'invoice.payment_failed',
  'invoice.payment_action_required',
  'invoice.voided',
  'invoice.marked_uncollectible',
  'payment_intent.succeeded',
  'payment_intent.payment_failed',
  ...REVERSAL_EVENT_TYPES,
] satisfies Stripe.Event.Type[];

const TOLERANCE_SECONDS = 300;

const stripeId = z.string('must be text').regex(/^[\w-]{1,255}$/, 'must be an id');
const reference = z.union([stripeId, z.object({ id: stripeId }).transform(({ id }) => id)]).nullish();
const anyEvent = z.object({ type: z.string('must be text') }, 'must be an event');
// Only what has been the same in every version of the API.
const usedEvent = z.object({
  id: stripeId,
  data: z.object({
    object: z.object({
      id: stripeId.nullish(),
      object: z.string().optional(),
      customer: reference,
      payment_intent: reference,
      metadata: z.object({ reload_id: z.unknown().optional() }).nullish(),
    }),
  }),
});

export async function readStripeEvent(
  body: Buffer,
  signature: string | undefined,
  secrets: readonly string[],
): Promise<ProviderEvent | null> {
  await requireSignature(body, signature, secrets);
  return eventOf(parseJson(body));
}

/** Null for a type that the hub does not use. */
export function eventOf(payload: unknown): ProviderEvent | null {
  const { type } = validate(anyEvent, payload);
  if (!USED_EVENT_TYPES.includes(type)) return null;
  const { id, data } = validate(usedEvent, payload);
  const { id: objectId = null, object, customer = null, payment_intent: paymentId = null } = data.object;
  // Any other payment has a checkout or an invoice, whose events tell of it.
  if (type.startsWith('payment_intent.') && !data.object.metadata?.reload_id) return null;
  if (REVERSAL_EVENT_TYPES.some((known) => known === type))
    return { id, type, objectId: paymentId, customerId: customer };
  return { id, type, objectId, customerId: object === 'customer' ? objectId : customer };
}

async function requireSignature(body: Buffer, header: string | undefined, secrets: readonly string[]): Promise<void> {
  if (!header) throw invalid('Stripe-Signature', 'is required');
  if (secrets.length === 0) throw invalid('Stripe-Signature', 'cannot be checked until STRIPE_WEBHOOK_SECRET is set');
  const { webhooks } = await loadSdk();
  const isSignedWith = (secret: string): boolean => {
    try {
      return webhooks.signature?.verifyHeader(body, header, secret, TOLERANCE_SECONDS) === true;
    } catch {
      return false;
    }
  };
  if (secrets.some(isSignedWith)) return;
  throw invalid('Stripe-Signature', 'does not match the body and STRIPE_WEBHOOK_SECRET, or is over five minutes old');
}
