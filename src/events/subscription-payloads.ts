import { z } from 'zod';
import { AN_ID, currency, money, payload, time } from './payload.js';

const terms = { plan: z.string(), interval: z.enum(['month', 'year']).nullable(), seats: z.int() };

const subscription = {
  subscriptionId: z.uuid(),
  ...terms,
  planVersion: z.int(),
  status: z.string(),
  previousStatus: z.string().nullable(),
  currentPeriodEnd: time.nullable().describe('The end of what has been billed: a month, a year or a trial.'),
  trialEnd: time.nullable(),
  accessUntil: time.nullable().describe('When the plan lapses or lapsed.'),
};

const example = {
  subscriptionId: AN_ID,
  plan: 'early_adopter',
  interval: 'month' as const,
  seats: 1,
  planVersion: 1,
  status: 'active',
  previousStatus: 'active',
  currentPeriodEnd: '2031-02-12T09:30:00Z',
  trialEnd: null,
  accessUntil: null,
};
const [EARLIER, LATER] = ['2031-01-12T09:30:00Z', example.currentPeriodEnd];

const change = { scheduledChange: z.object({ ...terms, effectiveAt: time }) };
const aChange = {
  scheduledChange: { plan: 'early_adopter', interval: 'month' as const, seats: 1, effectiveAt: LATER },
};

const plain = (
  description: string,
  differences: Partial<z.output<z.ZodObject<typeof subscription>>>,
): z.ZodObject<typeof subscription> => payload(description, subscription, { ...example, ...differences });

export const SUBSCRIPTION_PAYLOADS = {
  'subscription.created': plain('An account has a new subscription.', { previousStatus: null }),
  'subscription.activated': plain('It is paid: at its start, after a trial, or after a failed payment.', {
    previousStatus: 'trialing',
  }),
  'subscription.renewed': payload(
    'A further month or year is paid.',
    { ...subscription, amount: money, currency },
    { ...example, amount: 19, currency: 'usd' },
  ),
  'subscription.plan_changed': payload(
    'Its plan, plan version, interval or seats changed.',
    { ...subscription, previousPlan: terms.plan, previousInterval: terms.interval, previousSeats: terms.seats },
    { ...example, plan: 'team', previousPlan: 'early_adopter', previousInterval: 'month', previousSeats: 1 },
  ),
  'subscription.change_scheduled': payload(
    'A change waits for the end of the paid term.',
    { ...subscription, ...change },
    { ...example, plan: 'team', ...aChange },
  ),
  'subscription.change_dropped': payload(
    'That change will not happen.',
    { ...subscription, ...change },
    { ...example, plan: 'team', ...aChange },
  ),
  'subscription.cancel_scheduled': plain('It will end at `accessUntil`.', { accessUntil: LATER }),
  'subscription.restored': plain('It will not end after all.', {}),
  'subscription.past_due': plain('A payment failed, and the grace period runs to `accessUntil`.', {
    status: 'past_due',
    accessUntil: '2031-01-19T09:30:00Z',
  }),
  'subscription.paused': plain('It is paused, and gives no access.', { status: 'paused', accessUntil: EARLIER }),
  'subscription.resumed': plain('Its pause is over.', { previousStatus: 'paused' }),
  'subscription.trial_ending': payload(
    'Its trial ends in three days.',
    { ...subscription, hasPaymentMethod: z.boolean() },
    { ...example, status: 'trialing', previousStatus: 'trialing', trialEnd: LATER, hasPaymentMethod: true },
  ),
  'subscription.renewal_upcoming': plain('A yearly subscription renews in a week.', { interval: 'year' }),
  'subscription.ended': plain('It is over.', { status: 'canceled', accessUntil: EARLIER }),
  'purchase.completed': payload(
    'A plan was bought with one payment.',
    { subscriptionId: z.uuid(), plan: z.string(), planVersion: z.int(), seats: z.int() },
    { subscriptionId: AN_ID, plan: 'doc_lifetime', planVersion: 1, seats: 1 },
  ),
  'entitlements.updated': payload(
    'The plan that applies in some products changed.',
    {
      products: z.record(
        z.string(),
        z.object({
          plan: z.string().nullable(),
          previousPlan: z.string().nullable(),
          hasAccess: z.boolean(),
          accessUntil: time.nullable(),
        }),
      ),
    },
    { products: { talk: { plan: 'early_adopter', previousPlan: 'free', hasAccess: true, accessUntil: null } } },
  ),
};
