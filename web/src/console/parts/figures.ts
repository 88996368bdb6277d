import { formatMoney } from '../../shared/format.js';
import { useScope } from '../scope.js';

/** "Jan 2031", of a time or of "2031-01". */
export function formatMonth(time: string, month: 'short' | 'long' = 'short'): string {
  return new Date(time).toLocaleDateString('en-US', { month, year: 'numeric', timeZone: 'UTC' });
}

export function formatRate(rate: number | null): string {
  return rate?.toLocaleString('en-US', { style: 'percent', maximumFractionDigits: 1 }) ?? '–';
}

type Format = (amount: number) => string;

/** Totals are rounded to the currency's own decimals. The exports have them exactly. */
export function useTotals(): { total: Format; change: Format; axis: Format } {
  const { currency } = useScope().catalog;
  const { maximumFractionDigits } = new Intl.NumberFormat('en-US', { style: 'currency', currency }).resolvedOptions();
  return {
    total: (amount) => formatMoney(amount, currency, { maximumFractionDigits }),
    change: (amount) => formatMoney(amount, currency, { maximumFractionDigits, signDisplay: 'exceptZero' }),
    axis: (amount) => formatMoney(amount, currency, { notation: 'compact', maximumSignificantDigits: 3 }),
  };
}
