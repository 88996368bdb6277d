import type { BillingEvent } from '#client/generated/api.js';
import { counted, formatDate, formatNumber, labelOf } from '../../../shared/format.js';
import { dotted } from '../../parts/text.js';
import type { Scope } from '../../scope.js';
import { memberName } from '../name.js';

export interface Story {
  title: string;
  explanation?: string | null;
  figure?: string;
  note?: string;
  tone?: 'good' | 'warning' | 'bad';
}

type SubscriptionEvent = Extract<BillingEvent, { type: `subscription.${string}` }>;

const on = (words: string, time: string | null): string | null => time && `${words} ${formatDate(time)}`;
const invoiceOf = ({ number, kind }: { number: string | null; kind: string }): string =>
  dotted(number && `Invoice ${number}`, labelOf(kind));

export function tellEvent(event: BillingEvent, scope: Scope): Story {
  if (event.type.startsWith('subscription.')) return tellSubscription(event as SubscriptionEvent, scope);
  const { money, planName, productName, meterName } = scope;
  const { type, data } = event;
  const figure = 'amount' in data ? money(data.amount) : undefined;
  switch (type) {
    case 'invoice.created':
      return { title: 'Invoice issued', explanation: invoiceOf(data), figure: money(data.total) };
    case 'payment.succeeded':
      return { title: 'Payment received', explanation: invoiceOf(data), figure, tone: 'good' };
    case 'payment.failed':
      return {
        title: 'Payment failed',
        explanation: dotted(invoiceOf(data), data.message, on('Next try', data.nextAttemptAt)),
        figure,
        tone: 'bad',
      };
    case 'payment.action_required':
      return {
        title: 'A payment awaits the customer’s confirmation',
        explanation: invoiceOf(data),
        figure,
        tone: 'warning',
      };
    case 'payment.refunded':
      return { title: 'Payment refunded', explanation: data.reason && labelOf(data.reason), figure };
    case 'payment.refund_failed':
    case 'payment.disputed':
      return { title: titleOf(type), explanation: data.reason && labelOf(data.reason), figure, tone: 'bad' };
    case 'checkout.expired':
      return {
        title: 'Checkout ended without payment',
        explanation: dotted(data.plan ? planName(data.plan) : 'Credits', labelOf(data.reason)),
      };
    case 'purchase.completed':
      return { title: `Bought ${planName(data.plan)}`, tone: 'good' };
    case 'credits.low':
      return { title: `The balance fell below ${money(data.threshold)}`, tone: 'warning' };
    case 'credits.depleted':
      return { title: 'The credits ran out', tone: 'warning' };
    case 'credits.auto_reload_failed':
      return {
        title: 'Auto-reload failed',
        explanation: dotted(data.message, on('Next try', data.nextAttemptAt)),
        figure,
        tone: 'bad',
      };
    case 'usage.spend_cap_reached':
      return { title: `Reached the spend cap of ${money(data.spendCap)}`, tone: 'warning' };
    case 'usage.threshold_reached':
      return {
        title: `Reached ${data.percent}% of a limit`,
        explanation: dotted(
          productName(data.product),
          `${meterName(data.meter)}: ${formatNumber(data.used)} of ${formatNumber(data.limit)}`,
        ),
        tone: 'warning',
      };
    case 'org.member_invited':
      return { title: 'Member invited', explanation: dotted(data.email, labelOf(data.role)) };
    case 'org.member_added':
    case 'org.member_updated':
    case 'org.member_removed':
      return {
        title: labelOf(type.slice('org.'.length)),
        explanation: dotted(memberName(data.member), labelOf(data.role)),
      };
    default:
      return { title: titleOf(type) };
  }
}

function titleOf(type: string): string {
  return labelOf(type.replace(/^org\./, 'organisation.').replace('.', ' '));
}

function tellSubscription({ type, data }: SubscriptionEvent, { planName }: Scope): Story {
  const name = planName(data.plan);
  const termsOf = (plan: string, interval: string | null, seats: number): string =>
    [planName(plan), interval && `${interval}ly`, seats > 1 && counted(seats, 'seat')].filter(Boolean).join(', ');
  const terms = termsOf(data.plan, data.interval, data.seats);
  switch (type) {
    case 'subscription.created':
      return data.status === 'trialing'
        ? { title: `Began a trial of ${name}`, explanation: dotted(terms, on('Until', data.trialEnd)) }
        : { title: data.interval ? `Subscribed to ${name}` : `Was given ${name}`, explanation: terms };
    case 'subscription.activated':
      return { title: `${name} became active`, explanation: on('Until', data.currentPeriodEnd), tone: 'good' };
    case 'subscription.renewed':
      return { title: `${name} renewed`, explanation: dotted(terms, on('Until', data.currentPeriodEnd)) };
    case 'subscription.plan_changed': {
      const before = termsOf(data.previousPlan, data.previousInterval, data.previousSeats);
      if (before === terms) return { title: `Moved to version ${data.planVersion} of ${name}` };
      return { title: `Changed to ${terms}`, explanation: `From ${before}` };
    }
    case 'subscription.change_scheduled':
    case 'subscription.change_dropped': {
      const { plan, interval, seats, effectiveAt } = data.scheduledChange;
      const title = type === 'subscription.change_scheduled' ? 'Scheduled a change' : 'Dropped a scheduled change';
      return { title, explanation: on(`To ${termsOf(plan, interval, seats)}, on`, effectiveAt) };
    }
    case 'subscription.cancel_scheduled':
      return { title: `${name} canceled`, explanation: on('Works until', data.accessUntil), tone: 'warning' };
    case 'subscription.past_due':
      return { title: `${name} is past due`, explanation: on('Grace until', data.accessUntil), tone: 'bad' };
    case 'subscription.trial_ending':
      return { title: `The trial of ${name} ends soon`, explanation: on('On', data.trialEnd) };
    case 'subscription.renewal_upcoming':
      return { title: `${name} renews soon`, explanation: on('On', data.currentPeriodEnd) };
    default:
      return { title: `${name} ${type.slice('subscription.'.length).replaceAll('_', ' ')}` };
  }
}
