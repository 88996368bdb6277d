// The words of the mail about plans. It is pure.
import type { PlanVersion } from '../catalog/catalog.js';
import type { EventData } from '../events/event-types.js';
import { formatMoney } from '../platform/money/currency.js';
import { fromMicros } from '../platform/money/micros.js';
import { DATE, type KindOfLetter, type LetterContext, type Writer, type Writers } from './letter-writer.js';

type Data = EventData<'subscription.created'>;
type Terms = Pick<Data, 'plan' | 'interval' | 'seats'> & { planVersion?: number };

function versionOf(
  { plan, planVersion }: Omit<Terms, 'interval' | 'seats'>,
  { versions }: LetterContext,
): PlanVersion | undefined {
  return versions.findLast(({ key, version }) => key === plan && version === (planVersion ?? version));
}

function nameOf(terms: Pick<Terms, 'plan' | 'planVersion'>, context: LetterContext): string {
  return versionOf(terms, context)?.name ?? terms.plan;
}

function described(terms: Terms, context: LetterContext): string {
  const seats = terms.seats > 1 ? ` with ${terms.seats} seats` : '';
  return `${nameOf(terms, context)}${seats}${terms.interval ? `, billed by the ${terms.interval}` : ''}`;
}

function listPrice(terms: Terms, context: LetterContext): string {
  const micros = terms.interval && versionOf(terms, context)?.priceMicros[terms.interval];
  if (micros == null) return '';
  const price = formatMoney(fromMicros(micros * BigInt(terms.seats)), context.catalog.currency);
  return ` The price is ${price} a ${terms.interval}, before any discount or tax.`;
}

function on(time: string | null): string {
  return time ? `on ${DATE.format(Date.parse(time))} UTC` : 'now';
}

function letter(
  kind: KindOfLetter['kind'],
  subject: string,
  paragraphs: string[],
  context: LetterContext,
): KindOfLetter {
  return { kind, subject, paragraphs, action: { label: 'Manage your plan', url: context.linkTo('plans') } };
}

const welcome: Writer<'subscription.created'> = (data, context) => {
  const next =
    data.status === 'trialing'
      ? `Your free trial ends ${on(data.trialEnd)}.`
      : `It renews ${on(data.currentPeriodEnd)}.`;
  const paragraphs = [`Your plan is now ${described(data, context)}.`, next + listPrice(data, context)];
  return letter('welcome', `Welcome to ${nameOf(data, context)}`, paragraphs, context);
};

// A plan that an operator gives has no interval, and its operator decides what to say about it.
export const SUBSCRIPTION_WRITERS: Writers = {
  'subscription.created': (data, context) =>
    data.interval && ['trialing', 'active'].includes(data.status) ? welcome(data, context) : undefined,
  'subscription.activated': (data, context) => {
    if (data.previousStatus === 'incomplete') return welcome(data, context);
    if (data.previousStatus !== 'trialing') return undefined;
    const paragraphs = [
      `Your trial is over, and your plan is ${described(data, context)}. It renews ${on(data.currentPeriodEnd)}.`,
    ];
    return letter('renewed', `Your ${nameOf(data, context)} subscription has started`, paragraphs, context);
  },
  'purchase.completed': (data, context) => {
    const name = nameOf(data, context);
    return letter(
      'welcome',
      `Welcome to ${name}`,
      [`Thank you. ${name} is yours, with nothing further to pay for it.`],
      context,
    );
  },
  'subscription.trial_ending': (data, context) => {
    const next =
      data.accessUntil !== null
        ? 'You have canceled, so nothing will be charged.'
        : data.hasPaymentMethod
          ? `We will then charge your card, unless you cancel before.${listPrice(data, context)}`
          : 'To keep the plan, add a card before then.';
    return letter(
      'trialEnding',
      `Your ${nameOf(data, context)} trial ends soon`,
      [`Your trial ends ${on(data.trialEnd)}.`, next],
      context,
    );
  },
  'subscription.renewal_upcoming': (data, context) => {
    const paragraphs = [
      `Your subscription renews for a year ${on(data.currentPeriodEnd)}, unless you cancel before.`,
      `Your plan is ${described(data, context)}.${listPrice(data, context)}`,
    ];
    return letter('renewalUpcoming', `Your ${nameOf(data, context)} subscription renews soon`, paragraphs, context);
  },
  'subscription.renewed': (data, context) => {
    const paid = formatMoney(data.amount, data.currency);
    const paragraphs = [
      `You paid ${paid} for ${described(data, context)}.`,
      `It is paid until ${on(data.currentPeriodEnd).slice('on '.length)}.`,
    ];
    return data.amount > 0
      ? letter('renewed', `Your ${nameOf(data, context)} subscription has renewed`, paragraphs, context)
      : undefined;
  },
  'subscription.plan_changed': (data, context) => {
    const before = described(
      { plan: data.previousPlan, interval: data.previousInterval, seats: data.previousSeats },
      context,
    );
    const isMigration = before === described(data, context);
    const change = isMigration
      ? `The terms of your plan, ${before}, have changed.`
      : `Your plan is now ${described(data, context)}. It was ${before}.`;
    return letter('planChanged', 'Your plan has changed', [change + listPrice(data, context)], context);
  },
  'subscription.change_scheduled': (data, context) => {
    const { scheduledChange: change } = data;
    const paragraphs = [
      `Your plan changes to ${described(change, context)}, ${on(change.effectiveAt)}.`,
      `Until then you keep ${described(data, context)}.`,
    ];
    return letter('planChanged', 'Your plan will change', paragraphs, context);
  },
  'subscription.cancel_scheduled': (data, context) => {
    const paragraphs = [
      `Your subscription ends ${on(data.accessUntil)}.`,
      'You keep the plan until then, and can undo the cancellation.',
    ];
    return data.interval
      ? letter('canceled', `Your ${nameOf(data, context)} subscription is canceled`, paragraphs, context)
      : undefined;
  },
  'subscription.ended': (data, context) => {
    const paragraphs = ['Your subscription has ended, and will not renew. Nothing has been deleted.'];
    const hadBegun = data.interval && data.status === 'canceled' && data.previousStatus !== 'incomplete';
    return hadBegun
      ? letter('canceled', `Your ${nameOf(data, context)} subscription has ended`, paragraphs, context)
      : undefined;
  },
};
