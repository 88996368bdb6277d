// How reports are written. A `bigint` is millionths, and is written with all its digits, which a double could not hold.
import { stringify } from 'csv-stringify/sync';
import { formatScaled } from '../platform/money/decimal.js';
import { MICROS_SCALE } from '../platform/money/micros.js';

export type Cell = string | number | bigint | null;

/** Without it, Excel reads a file in the system's code page. */
const BYTE_ORDER_MARK = '\uFEFF';

export function exactJson(value: unknown): string {
  if (typeof value === 'bigint') return formatScaled(value, MICROS_SCALE);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(exactJson).join(',')}]`;
  const members = Object.entries(value).map(([name, inner]) => `${JSON.stringify(name)}:${exactJson(inner)}`);
  return `{${members.join(',')}}`;
}

export function csvHeader(names: readonly string[]): string {
  return BYTE_ORDER_MARK + csvLines([[...names]]);
}

export function csvLines(rows: Cell[][]): string {
  return stringify(rows, {
    record_delimiter: 'windows',
    quoted_match: /[\r\n\t;]/,
    cast: { bigint: (micros) => formatScaled(micros, MICROS_SCALE), string: asText },
  });
}

/**
 * The library's own guard would also mark negative amounts as text. And it looks only at the start of a cell, while a
 * spreadsheet that splits at semicolons or tabs starts one after each of those, and after a line break.
 */
function asText(text: string): string {
  return text.replace(/(^|[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g, "$1'");
}
