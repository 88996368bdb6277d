// What each event says. The outbox adds whom it is about: `accountId`, and `user` or `org`.
import { z } from 'zod';
import { INVOICE_PAYLOADS } from './invoice-payloads.js';
import { AN_ID, currency, money, payload, time } from './payload.js';
import { SUBSCRIPTION_PAYLOADS } from './subscription-payloads.js';

const checkout = {
  checkoutId: z.uuid(),
  kind: z.string().describe('What is bought.'),
  plan: z.string().nullable(),
  amount: money.describe('Before discounts and tax.'),
  currency,
};
const aCheckout = { checkoutId: AN_ID, kind: 'deposit', plan: null, amount: 25, currency: 'usd' };

const balance = { balance: money.describe('After the change.'), currency };

const actor = { actorId: z.uuid().nullable().describe("The hub's id of the user who did it. Null for an operator.") };
const anActor = { actorId: '5e2d7a90-3c41-4f8b-a6d2-19c07b4e8f35' };
const member = {
  member: z.object({ id: z.uuid(), userId: z.string().nullable(), email: z.string().nullable() }),
  role: z.string(),
  ...actor,
};
const aMember = { member: { id: AN_ID, userId: 'user_01H8', email: 'sam@example.com' }, role: 'member', ...anActor };

export const EVENT_PAYLOADS = {
  'checkout.created': payload('A payment page was opened.', checkout, aCheckout),
  'checkout.completed': payload("A checkout's money has arrived.", checkout, aCheckout),
  'checkout.expired': payload(
    'A checkout ended without its money.',
    { ...checkout, reason: z.enum(['abandoned', 'payment_failed']) },
    { ...aCheckout, reason: 'abandoned' },
  ),
  ...SUBSCRIPTION_PAYLOADS,
  ...INVOICE_PAYLOADS,
  'credits.added': payload(
    'Credits were bought, granted or restored.',
    { transactionId: z.uuid(), kind: z.string(), amount: money, expiresAt: time.nullable(), ...balance },
    { transactionId: AN_ID, kind: 'deposit', amount: 25, expiresAt: null, balance: 25, currency: 'usd' },
  ),
  'credits.low': payload(
    "The balance fell below the catalog's `lowBalance`.",
    { threshold: money, ...balance },
    { threshold: 1, balance: 0.98, currency: 'usd' },
  ),
  'credits.depleted': payload('The balance fell to zero or below.', balance, { balance: 0, currency: 'usd' }),
  'credits.expired': payload(
    'What was left of a grant expired.',
    { grantId: z.uuid(), amount: money, ...balance },
    { grantId: AN_ID, amount: 2, balance: 10, currency: 'usd' },
  ),
  'credits.auto_reloaded': payload(
    "An auto-reload's money has arrived.",
    { reloadId: z.uuid(), transactionId: z.uuid(), paymentId: z.string(), amount: money, ...balance },
    { reloadId: AN_ID, transactionId: AN_ID, paymentId: 'pi_3Qx7Lm', amount: 25, balance: 34.5, currency: 'usd' },
  ),
  'credits.auto_reload_failed': payload(
    "An auto-reload's charge failed, or the monthly cap kept it from being made.",
    {
      reloadId: z.uuid().nullable(),
      amount: money,
      reason: z.string().describe("The bank's or Stripe's code, `no_payment_method` or `monthly_cap_reached`."),
      message: z.string(),
      nextAttemptAt: time.nullable(),
      enabled: z.boolean().describe('Whether auto-reload is still on.'),
      monthlyCap: money,
      ...balance,
    },
    {
      reloadId: AN_ID,
      amount: 25,
      reason: 'generic_decline',
      message: 'Your card was declined.',
      nextAttemptAt: '2031-01-13T09:30:00Z',
      enabled: true,
      monthlyCap: 250,
      balance: 9.5,
      currency: 'usd',
    },
  ),
  'usage.threshold_reached': payload(
    'Usage reached 80, 90 or 100 percent of an allowance. Each is announced once a period.',
    {
      product: z.string(),
      meter: z.string(),
      plan: z.string(),
      planVersion: z.int().describe("The version of the plan's terms that the account has."),
      percent: z.literal([80, 90, 100]),
      used: z.number(),
      limit: z.number(),
      periodStart: time,
      periodEnd: time.describe("The period's last second."),
    },
    {
      product: 'talk',
      meter: 'voice_minutes',
      plan: 'early_adopter',
      planVersion: 1,
      percent: 80,
      used: 803,
      limit: 1000,
      periodStart: '2031-01-01T00:00:00Z',
      periodEnd: '2031-01-31T23:59:59Z',
    },
  ),
  'usage.spend_cap_reached': payload(
    "A month's overage reached the account's cap, or usage was refused for it. It is announced once a month and cap.",
    { spendCap: money, spent: money, currency, monthStart: time },
    { spendCap: 50, spent: 50, currency: 'usd', monthStart: '2031-01-01T00:00:00Z' },
  ),
  'customer.created': payload('The hub saw a user for the first time.', {}, {}),
  'customer.updated': payload(
    "A user's email or `userId` changed.",
    { previous: z.object({ email: z.string().nullable(), userId: z.string().nullable() }) },
    { previous: { email: 'old@example.com', userId: 'user_01H8' } },
  ),
  'customer.deleted': payload("A user's personal details were erased. Only `user.id` names them.", {}, {}),
  'org.created': payload('An organisation was made.', actor, anActor),
  'org.updated': payload(
    "An organisation's name or slug changed.",
    { previous: z.object({ name: z.string(), slug: z.string() }), ...actor },
    { previous: { name: 'Acme', slug: 'acme' }, ...anActor },
  ),
  'org.deleted': payload('An organisation was deleted, and all its memberships ended.', actor, anActor),
  'org.member_invited': payload(
    'An address was invited.',
    { invitationId: z.uuid(), email: z.string(), role: z.string(), expiresAt: time, ...actor },
    { invitationId: AN_ID, email: 'sam@example.com', role: 'member', expiresAt: '2031-01-17T12:00:00Z', ...anActor },
  ),
  'org.member_added': payload('A user became a member.', member, aMember),
  'org.member_updated': payload(
    'A member got another role.',
    { ...member, previousRole: z.string() },
    { ...aMember, previousRole: 'billing' },
  ),
  'org.member_removed': payload('A member left or was removed.', member, aMember),
  'catalog.updated': payload(
    'A changed catalog was applied. It is about no account.',
    {
      revision: z.int(),
      changed: z.array(z.string()).describe('The paths of the entries that were added, changed or removed.'),
      newVersions: z.array(z.object({ plan: z.string(), version: z.int() })),
      retiredPlans: z.array(z.string()).describe('Those that this revision removed.'),
    },
    { revision: 2, changed: ['plans.team.price.month'], newVersions: [{ plan: 'team', version: 2 }], retiredPlans: [] },
  ),
  'webhook.test': payload('An operator asked for a test.', {}, {}),
};

export type EventType = keyof typeof EVENT_PAYLOADS;
export const EVENT_TYPES = Object.keys(EVENT_PAYLOADS) as EventType[];
export type EventData<Type extends EventType> = z.output<(typeof EVENT_PAYLOADS)[Type]>;

export type NewEvent = {
  [Type in EventType]: {
    type: Type;
    data: EventData<Type>;
    /** The products that it concerns. Left out when it concerns the whole account. */
    products?: readonly string[];
  };
}[EventType];

export interface AccountEvent {
  accountId: string;
  event: NewEvent;
}
