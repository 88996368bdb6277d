import type Stripe from 'stripe';
import { Refusal } from '../../platform/errors.js';
import { idOf } from './stripe-values.js';
import type { ItemChange } from '../subscription-provider.js';

type PhaseParams = Stripe.SubscriptionScheduleUpdateParams.Phase;

/**
 * The running phase again, and then one with the change. An update drops whatever it leaves out of a phase, so the
 * settings that bear on money are repeated in both.
 */
export function phasesWith(
  running: Stripe.SubscriptionSchedule.Phase,
  { item, priceId, seats, interval = item.interval }: ItemChange,
): PhaseParams[] {
  const items = running.items.map(({ price, quantity }) => ({ price: idOf(price), quantity }));
  const discounts = running.discounts.map(({ discount, coupon, promotion_code: code }) => {
    if (discount) return { discount: idOf(discount) };
    return code ? { promotion_code: idOf(code) } : { coupon: idOf(coupon) ?? undefined };
  });
  const taxRates = running.default_tax_rates?.map((rate) => rate.id) ?? [];
  const kept = {
    proration_behavior: 'none',
    ...(discounts.length > 0 && { discounts }),
    ...(taxRates.length > 0 && { default_tax_rates: taxRates }),
    ...(running.automatic_tax?.enabled && { automatic_tax: { enabled: true } }),
  };
  return [
    {
      ...kept,
      items,
      start_date: running.start_date,
      end_date: running.end_date,
      trial_end: running.trial_end ?? undefined,
    },
    {
      ...kept,
      items: items.map((one) => (one.price === item.priceId ? { price: priceId, quantity: seats } : one)),
      // The subscription goes on by itself afterwards, on the new terms.
      duration: { interval: interval ?? 'month', interval_count: 1 },
      // Under the old anchor, a new year would begin in the past, and its rest would go unbilled.
      ...(interval !== item.interval && { billing_cycle_anchor: 'phase_start' }),
    },
  ];
}

/** Both phases of a schedule that `phasesWith` made, with other prices. Any other is finance's, and is left alone. */
export function repricedPhases(
  schedule: Stripe.SubscriptionSchedule,
  now: ItemChange,
  next: ItemChange,
): PhaseParams[] {
  const [running, ...later] = schedule.phases.filter(
    (phase) => phase.start_date >= (schedule.current_phase?.start_date ?? 0),
  );
  if (
    !running ||
    later.length !== 1 ||
    later[0]?.items.length !== running.items.length ||
    schedule.end_behavior !== 'release'
  ) {
    throw new Refusal('conflict', 'This subscription has a custom schedule, and can be changed only in Stripe.');
  }
  const items = phasesWith(running, now)[1]?.items ?? [];
  return phasesWith(running, next).map((phase, index) => (index === 0 ? { ...phase, items } : phase));
}
