const DECIMAL = /^([+-])?(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;
const LONGEST_DECIMAL = 64;

interface Scaled {
  /** The number times ten to the power of the scale, rounded half away from zero. */
  value: bigint;
  /** False when the rounding dropped digits. */
  exact: boolean;
}

/** Reads a decimal from its digits, so that no binary fraction takes part. Anything else gives `undefined`. */
export function parseScaled(input: number | string, scale: number): Scaled | undefined {
  const text = String(input).trim();
  const match = text.length <= LONGEST_DECIMAL ? DECIMAL.exec(text) : null;
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', exponent = '0'] = match;
  if (whole === '' && fraction === '') return undefined;

  const digits = BigInt(whole + fraction) * (sign === '-' ? -1n : 1n);
  const shift = scale + Number(exponent) - fraction.length;
  if (shift >= 0) return { value: digits * 10n ** BigInt(shift), exact: true };
  const divisor = 10n ** BigInt(-shift);
  return { value: divideRounded(digits, divisor), exact: digits % divisor === 0n };
}

/** The shortest decimal text of a scaled integer. */
export function formatScaled(value: bigint, scale: number): string {
  const digits = (value < 0n ? -value : value).toString().padStart(scale + 1, '0');
  const whole = digits.slice(0, digits.length - scale);
  const fraction = digits.slice(digits.length - scale).replace(/0+$/, '');
  return `${value < 0n ? '-' : ''}${whole}${fraction ? `.${fraction}` : ''}`;
}

/** Divides by a positive divisor, rounding half away from zero. */
export function divideRounded(dividend: bigint, divisor: bigint): bigint {
  return dividend < 0n ? -divideRounded(-dividend, divisor) : (2n * dividend + divisor) / (2n * divisor);
}
