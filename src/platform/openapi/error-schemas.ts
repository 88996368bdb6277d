import { z } from 'zod';
import type { ErrorCode } from '../errors.js';

function refusal<Shape extends z.ZodRawShape>(
  code: ErrorCode,
  message: string,
  shape: Shape,
  example: z.output<z.ZodObject<Shape>>,
): z.ZodType {
  const id = `${code.replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase())}Error`;
  const examples = [{ error: code, message, ...example }];
  return z.object({ error: z.literal(code), message: z.string(), ...shape }).meta({ id, examples });
}

const requiredPlan = z.string().optional().describe('The lowest plan that would lift the refusal, if any would.');
const upgrade = { upgradeUrl: z.url(), requiredPlan };
const anUpgrade = { upgradeUrl: 'https://billing.example.com/billing?product=doc#plans', requiredPlan: 'early_adopter' };

/** The body of each error, with an example. */
export const ERROR_SCHEMAS: Record<ErrorCode, z.ZodType> = {
  invalid_request: refusal(
    'invalid_request',
    'quantity is required',
    { details: z.array(z.object({ field: z.string(), message: z.string() })) },
    { details: [{ field: 'quantity', message: 'is required' }] },
  ),
  unauthorized: refusal('unauthorized', 'Send an API key in the X-API-Key header.', {}, {}),
  subscription_required: refusal('subscription_required', 'The account has no plan for doc.', upgrade, anUpgrade),
  insufficient_credits: refusal(
    'insufficient_credits',
    'This costs 0.04 in credits, and the account does not have that much available.',
    { creditsUrl: z.url(), currentBalance: z.number(), requiredAmount: z.number(), requiredPlan },
    { creditsUrl: 'https://billing.example.com/billing?product=talk#credits', currentBalance: 0, requiredAmount: 0.04 },
  ),
  limit_exceeded: refusal(
    'limit_exceeded',
    "This would pass the plan's limit of 10 for documents.",
    { ...upgrade, limit: z.number(), usage: z.number() },
    { ...anUpgrade, limit: 10, usage: 10 },
  ),
  spend_cap_reached: refusal('spend_cap_reached', "This would pass the account's cap on this month's overage.",
    { ...upgrade, creditsUrl: z.url().describe('Where the cap is changed.'), requiredAmount: z.number() },
    { ...anUpgrade, creditsUrl: 'https://billing.example.com/billing?product=doc#credits', requiredAmount: 0.04 }),
  payment_failed: refusal('payment_failed', 'Your card was declined.',
    { reason: z.string().optional(), upgradeUrl: z.url().optional().describe('Where the customer can save a card.'), paymentUrl: z.url().optional().describe('Where the customer can complete the payment.') },
    { reason: 'declined' }),
  forbidden: refusal('forbidden', 'This key does not work for the product "send".', { product: z.string().optional().describe("Set when the fault is the key's.") }, { product: 'send' }),
  not_found: refusal('not_found', 'There is no such organisation.', {}, {}),
  idempotency_conflict: refusal('idempotency_conflict', 'This idempotency key was used with another amount.', {}, {}),
  identity_conflict: refusal('identity_conflict', 'This email belongs to a user with another userId.', {}, {}),
  already_subscribed: refusal(
    'already_subscribed',
    'The account has the plan "team" already.',
    { subscriptionId: z.uuid() },
    { subscriptionId: 'c4a1e9d2-6b7f-4c30-8e15-90d3b2f7a648' },
  ),
  conflict: refusal('conflict', 'This key has been rotated or revoked already.', {}, {}),
  rate_limited: refusal(
    'rate_limited',
    'The "entitlement" limit of 100 requests a minute is used up.',
    { retryAfter: z.int().describe('In seconds, as in the Retry-After header.') },
    { retryAfter: 12 },
  ),
  internal_error: refusal('internal_error', 'Something went wrong.', {}, {}),
  service_unavailable: refusal(
    'service_unavailable',
    'The database is away or busy. Try again shortly.',
    { fallback: z.literal('allow').describe('Let the user go on, and send the report again with its key.') },
    { fallback: 'allow' },
  ),
};
