// The pages are in English, so figures and dates are too. Days are UTC, as the hub counts them.
const LOCALE = 'en-US';
const DECIMALS = 6;
const ACRONYMS = /\b(ai|api|csv|pdf|saml|sla|sms|sso|url)\b/g;

/** "$24.98", with more decimals only where the amount has them: "$0.000004". */
export function formatMoney(amount: number, currency: string, options: Intl.NumberFormatOptions = {}): string {
  const usual = { style: 'currency', currency, maximumFractionDigits: DECIMALS, signDisplay: 'negative' } as const;
  return amount.toLocaleString(LOCALE, { ...usual, ...options });
}

/** "$19", but "$19.50". */
export function formatPrice(amount: number, currency: string): string {
  return formatMoney(amount, currency, { trailingZeroDisplay: 'stripIfInteger' });
}

export function formatNumber(value: number): string {
  return value.toLocaleString(LOCALE, { maximumFractionDigits: DECIMALS });
}

/** "12K", for an axis. */
export function formatCompact(value: number): string {
  return value.toLocaleString(LOCALE, { notation: 'compact', maximumSignificantDigits: 3 });
}

/** Adds in whole millionths, so that 0.1 and 0.2 make 0.3. */
export function sumExactly(amounts: number[]): number {
  const micros = amounts.reduce((sum, amount) => sum + BigInt(amount.toFixed(DECIMALS).replace('.', '')), 0n);
  return Number(`${micros}e-${DECIMALS}`);
}

/** "Jan 10, 2031". */
export function formatDate(time: string): string {
  return new Date(time).toLocaleDateString(LOCALE, { dateStyle: 'medium', timeZone: 'UTC' });
}

/** "Jan 10". */
export function formatDay(time: string): string {
  return new Date(time).toLocaleDateString(LOCALE, { month: 'short', day: 'numeric', timeZone: 'UTC' });
}

/** "Jan 10, 2031, 14:05 UTC". */
export function formatTime(time: string): string {
  return `${formatDate(time)}, ${new Date(time).toISOString().slice(11, 16)} UTC`;
}

/** "1 seat", "2 seats". */
export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** "call_recording" as "Call recording", and "pdf_export" as "PDF export". */
export function labelOf(key: string): string {
  const words = key.replaceAll(/[_-]/g, ' ').replaceAll(ACRONYMS, (word) => word.toUpperCase());
  return words.charAt(0).toUpperCase() + words.slice(1);
}
