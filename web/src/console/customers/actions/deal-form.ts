// A request replaces the whole deal. So whatever the form cannot show, or the operator has not touched, is sent back.
import type { AdminRoutes } from '#client/generated/admin.js';
import { startOf } from '../../parts/fields.js';
import type { Deal, Rate } from '../../parts/terms.js';

type Terms = Omit<AdminRoutes['PUT /api/admin/overrides']['input'], 'product'>;

export interface MeterForm {
  limit: string;
  price: string;
  per: string;
}

export interface DealForm {
  meters: Record<string, MeterForm>;
  added: string;
  withheld: string;
  endsOn: string;
}

export const UNTOUCHED: MeterForm = { limit: '', price: '', per: '' };

export function formOf(deal: Deal | undefined): DealForm {
  const { limits = {}, rates = {}, features = {}, endsAt } = deal ?? {};
  const meterForm = (limit: number | undefined, rate: Rate | undefined): MeterForm => ({
    limit: limit === -1 ? 'unlimited' : String(limit ?? ''),
    price: rate?.model === 'flat' ? String(rate.tiers[0]?.price) : '',
    per: rate?.model === 'flat' && rate.per !== 1 ? String(rate.per) : '',
  });
  const named = (isOn: boolean): string =>
    Object.keys(features)
      .filter((name) => features[name] === isOn)
      .join(', ');
  return {
    meters: Object.fromEntries(
      Object.keys({ ...limits, ...rates }).map((key) => [key, meterForm(limits[key], rates[key])]),
    ),
    added: named(true),
    withheld: named(false),
    endsOn: endsAt?.slice(0, 10) ?? '',
  };
}

export function termsOf({ meters, added, withheld, endsOn }: DealForm, before: Deal | undefined): Terms {
  const limits: NonNullable<Terms['limits']> = {};
  const rates: NonNullable<Terms['rates']> = {};
  for (const [key, { limit, price, per }] of Object.entries(meters)) {
    const kept = before?.rates[key];
    if (limit.trim()) limits[key] = limit.trim().toLowerCase();
    if (price.trim()) rates[key] = { price: price.trim(), per: per.trim() || 1 };
    else if (kept && kept.model !== 'flat') {
      const tiers = kept.tiers.map(({ upTo, price }) => ({ upTo: upTo ?? undefined, price }));
      rates[key] = { per: kept.per, [kept.model]: tiers };
    }
  }
  const flags = (names: string, isOn: boolean): [string, boolean][] =>
    names.split(',').flatMap((name) => (name.trim() ? [[name.trim(), isOn]] : []));
  return {
    limits,
    rates,
    features: Object.fromEntries([...flags(added, true), ...flags(withheld, false)]),
    values: before?.values,
    endsAt: before?.endsAt?.slice(0, 10) === endsOn ? before.endsAt : startOf(endsOn),
  };
}
