// Reads an amount of money as a spreadsheet shows it. It is pure.
export type DecimalMark = '.' | ',';

interface Written {
  isNegative: boolean;
  /** The currency sign or code, or empty. */
  unit: string;
  /** With their marks. */
  digits: string;
}

const SHAPE = /^([^\d.,]*?)([.,]?\d(?:[\d.,' ]*\d)?(?:e[+-]\d+)?)([^\d.,][^\d,]*)?$/i;
/** Threes, or India's twos before the last three. */
const GROUPED = /^[1-9]\d{0,2}(?:([.,' ])\d{3})(?:\1\d{3})*$|^[1-9]\d?(?:,\d\d)+,\d{3}$/;
const LONGEST_AMOUNT = 60;

function takeApart(cell: string): Written | undefined {
  if (cell.length > LONGEST_AMOUNT) return undefined;
  const text = cell.normalize('NFKC').replace(/[−–]/g, '-').replaceAll('’', "'");
  // Accounting formats show zero as a dash.
  const [, before = '', digits, after = ''] = SHAPE.exec(/\d/.test(text) ? text : text.replace('-', '0')) ?? [];
  const signs = (before + after).replace(/[^-+()]/g, '');
  if (!digits || !['', '+', '-', '()'].includes(signs)) return undefined;
  return { isNegative: signs === '-' || signs === '()', unit: (before + after).replace(/[-+()\s]/g, ''), digits };
}

/** As a plain decimal, if the digits make sense with this mark. */
function readWith(digits: string, mark: DecimalMark): string | undefined {
  const [whole = '', fraction, ...more] = digits.split(mark);
  // A spreadsheet drops digits from a large number that it shows with an exponent, and not from a tiny one.
  if (more.length > 0 || (fraction !== undefined && !/^\d+(e-\d+)?$/i.test(fraction))) return undefined;
  if (fraction === undefined && /^\de-\d+$/i.test(whole)) return whole;
  if (!/^\d*$/.test(whole) && !GROUPED.test(whole)) return undefined;
  return whole.replace(/\D/g, '') + (fraction === undefined ? '' : `.${fraction}`);
}

/** The decimal mark that the amount proves, if it proves one. */
export function markShownBy(cell: string): DecimalMark | undefined {
  const digits = takeApart(cell)?.digits;
  const marks = (['.', ','] as const).filter((mark) => digits && readWith(digits, mark));
  return marks.length === 1 ? marks[0] : undefined;
}

const unitsByCurrency = new Map<string, Set<string>>();

/** Whether it is the currency's code, or one of its signs. */
export function namesCurrency(unit: string, currency: string): boolean {
  const bare = (text: string): string => text.normalize('NFKC').replace(/[.\s]/g, '').toLowerCase();
  let units = unitsByCurrency.get(currency);
  if (!units) {
    const signs = ['en-US', 'en-CA'].flatMap((locale) =>
      (['symbol', 'narrowSymbol'] as const).flatMap((currencyDisplay) =>
        new Intl.NumberFormat(locale, { style: 'currency', currency, currencyDisplay })
          .formatToParts(1)
          .flatMap(({ type, value }) => (type === 'currency' ? bare(value) : [])),
      ),
    );
    units = new Set([currency, ...signs, ...signs.flatMap((sign) => [sign + currency, currency + sign])]);
    unitsByCurrency.set(currency, units);
  }
  return units.has(bare(unit));
}

export interface AmountRules {
  currency: string;
  mark: DecimalMark | undefined;
}

/** `fault` continues a sentence that starts with the cell. */
export function readAmount(cell: string, { currency, mark }: AmountRules): { decimal: string } | { fault: string } {
  const written = takeApart(cell);
  if (!written) return { fault: 'is not an amount' };
  const { isNegative, unit, digits } = written;
  if (unit && !namesCurrency(unit, currency)) return { fault: `is not an amount in ${currency.toUpperCase()}` };
  if (/e\+/i.test(digits)) return { fault: 'was shortened by a spreadsheet; format the column as a number' };
  const [withPoint, withComma] = [readWith(digits, '.'), readWith(digits, ',')];
  if (!mark && withPoint && withComma && withPoint !== withComma) {
    return { fault: `can mean ${withPoint} or ${withComma}; add --decimal point or --decimal comma` };
  }
  const decimal = mark ? readWith(digits, mark) : (withPoint ?? withComma);
  if (decimal) return { decimal: isNegative ? `-${decimal}` : decimal };
  const hasOtherMark = withPoint ?? withComma;
  return { fault: `is not an amount${hasOtherMark ? ` with a decimal ${mark === '.' ? 'point' : 'comma'}` : ''}` };
}
