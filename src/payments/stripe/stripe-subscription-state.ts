// Translates Stripe's subscriptions into the hub's terms.
import { fromUnixTime } from 'date-fns/fromUnixTime';
import type Stripe from 'stripe';
import { fromMinorUnits } from '../../platform/money/currency.js';
import { expanded, idOf, timeOrNull } from './stripe-values.js';
import type { Card, InvoiceGlance, ItemState, SubscriptionState } from '../subscription-provider.js';

/** What `subscriptionStateOf` needs expanded. */
export const EXPANSIONS = ['schedule', 'latest_invoice', 'default_payment_method'];

/** `prices` has those that a schedule names by id alone. */
export function subscriptionStateOf(
  subscription: Stripe.Subscription,
  prices: ReadonlyMap<string, Stripe.Price>,
): SubscriptionState {
  const {
    id,
    status,
    metadata,
    ended_at: endedAt,
    cancel_at: cancelAt,
    cancel_at_period_end: atPeriodEnd,
  } = subscription;
  const items = subscription.items.data.map((item) => ({
    ...itemOf(item.price, item.quantity),
    id: item.id,
    periodStart: fromUnixTime(item.current_period_start),
    periodEnd: fromUnixTime(item.current_period_end),
  }));
  const phase = nextPhaseOf(subscription);
  const nextItems = phase?.items.flatMap(({ price, quantity }) => {
    const known = prices.get(idOf(price));
    return known ? itemOf(known, quantity) : [];
  });
  const invoice = expanded(subscription.latest_invoice);
  return {
    id,
    status,
    items,
    checkoutId: metadata.checkout_id ?? null,
    startedAt: fromUnixTime(subscription.start_date),
    anchorAt: fromUnixTime(subscription.billing_cycle_anchor),
    trialEnd: timeOrNull(subscription.trial_end),
    // Stripe's portal sets only `cancel_at`, and other ways set both.
    endsAt: timeOrNull(endedAt ?? cancelAt) ?? (atPeriodEnd ? (items[0]?.periodEnd ?? null) : null),
    cancelsAtPeriodEnd: atPeriodEnd,
    scheduleId: idOf(subscription.schedule),
    next: phase && nextItems ? { items: nextItems, at: fromUnixTime(phase.start_date) } : null,
    hasPendingUpdate: subscription.pending_update !== null,
    latestInvoice: invoice && glanceAt(invoice),
    paymentMethodId: idOf(subscription.default_payment_method),
    card: cardOf(expanded(subscription.default_payment_method)),
  };
}

export function nextPhaseOf(subscription: Stripe.Subscription): Stripe.SubscriptionSchedule.Phase | undefined {
  const schedule = expanded(subscription.schedule);
  const runningUntil = schedule?.current_phase?.end_date;
  return runningUntil === undefined ? undefined : schedule?.phases.find((phase) => phase.start_date >= runningUntil);
}

function itemOf({ id, product, recurring }: Stripe.Price, quantity: number | undefined): ItemState {
  const interval = (['month', 'year'] as const).find(
    (one) => one === recurring?.interval && recurring.interval_count === 1,
  );
  return { priceId: id, productId: idOf(product), interval: interval ?? null, seats: quantity ?? 1 };
}

function glanceAt({
  id,
  status,
  billing_reason: reason,
  created,
  amount_paid: paid,
  currency,
}: Stripe.Invoice): InvoiceGlance {
  const isRenewal = reason === 'subscription_cycle';
  return { id, status, isRenewal, createdAt: fromUnixTime(created), paidMicros: fromMinorUnits(paid, currency) };
}

function cardOf(method: Stripe.PaymentMethod | null): Card | null {
  if (!method?.card) return null;
  const { brand, last4, exp_month: expMonth, exp_year: expYear } = method.card;
  return { brand, last4, expMonth, expYear };
}
