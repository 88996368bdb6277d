import { divideRounded } from './decimal.js';
import { MICROS_PER_UNIT } from './micros.js';

const WITHOUT_DECIMALS = new Set('bif clp djf gnf jpy kmf krw mga pyg rwf vnd vuv xaf xof xpf'.split(' '));
const WITH_THREE_DECIMALS = new Set('bhd jod kwd omr tnd'.split(' '));
/** Stripe's smallest charge in minor units, where that is not the usual one. */
const MINIMUM_CHARGES: Record<string, number> = {
  aed: 200,
  czk: 1500,
  dkk: 250,
  gbp: 30,
  hkd: 400,
  huf: 17_500,
  mxn: 1000,
  myr: 200,
  nok: 300,
  pln: 200,
  ron: 200,
  sek: 300,
  thb: 1000,
};
const USUAL_MINIMUM_CHARGE = 50;

/** Stripe's own lists disagree on whether amounts in UGX are sent times a hundred, so the hub does not take it. */
export function isSupportedCurrency(currency: string): boolean {
  return currency !== 'ugx' && Intl.supportedValuesOf('currency').includes(currency.toUpperCase());
}

/** The size of the unit in which Stripe counts this currency: a cent, for dollars. */
export function microsPerMinorUnit(currency: string): bigint {
  if (WITHOUT_DECIMALS.has(currency)) return MICROS_PER_UNIT;
  return MICROS_PER_UNIT / (WITH_THREE_DECIMALS.has(currency) ? 1000n : 100n);
}

export function toMinorUnits(micros: bigint, currency: string): number {
  return Number(divideRounded(micros, microsPerMinorUnit(currency)));
}

export function fromMinorUnits(amount: number, currency: string): bigint {
  return BigInt(amount) * microsPerMinorUnit(currency);
}

export function roundedToMinorUnit(micros: bigint, currency: string): bigint {
  return fromMinorUnits(toMinorUnits(micros, currency), currency);
}

export function minimumChargeMicros(currency: string): bigint {
  return fromMinorUnits(MINIMUM_CHARGES[currency] ?? USUAL_MINIMUM_CHARGE, currency);
}

/** An amount as people read it: "$24.98", with more decimals only where it has them. */
export function formatMoney(amount: number, currency: string, maximumFractionDigits = 6): string {
  return new Intl.NumberFormat('en-US', { style: 'currency', currency, maximumFractionDigits }).format(amount);
}
