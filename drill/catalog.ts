export const PRODUCT = 'drill';

/** Reports use `calls`, and holds `minutes`. The audit prices both from these figures. */
export const METERS = {
  calls: { included: 100, cents: 1 },
  minutes: { included: 20, cents: 2 },
};
export type Meter = keyof typeof METERS;

export const DEPOSITS = [10, 25] as const;
export const RELOAD = { threshold: 8, amount: 10, monthlyCap: 100_000 };

/** JSON is YAML too. The scenes load the hub with `pings`, which are free. */
export function catalogText(features: string[] = []): string {
  const { calls, minutes } = METERS;
  const limits = { calls: calls.included, minutes: minutes.included, pings: 'unlimited' };
  return JSON.stringify({
    currency: 'usd',
    credits: { amounts: DEPOSITS },
    meters: { calls: { name: 'Calls' }, minutes: { name: 'Minutes' }, pings: { name: 'Pings' } },
    rates: { standard: { calls: { price: calls.cents / 100 }, minutes: { price: minutes.cents / 100 } } },
    products: { [PRODUCT]: { name: 'Drill', defaultPlan: 'free' } },
    plans: {
      free: {
        name: 'Free',
        rank: 0,
        overage: { rates: 'standard', pay: 'credits' },
        products: { [PRODUCT]: { limits, features } },
      },
    },
  });
}
