// What a careless or broken caller sends in place of a good value.
import fc from 'fast-check';
import { YEAR } from '../support/hub.js';

/** JSON that `JSON.stringify` cannot write. */
class Literal {
  constructor(readonly text) {}
}

export function toJson(value) {
  if (value instanceof Literal) return value.text;
  if (Array.isArray(value)) return `[${value.map((item) => toJson(item ?? null)).join()}]`;
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return `{${entries.map(([key, inner]) => `${JSON.stringify(key)}:${toJson(inner)}`).join()}}`;
}

const oneOf = (...values) => fc.constantFrom(...values);
const bytes = (content) => Buffer.from(content);

const prototypeKey = oneOf('__proto__', 'constructor', 'prototype', 'toString', 'valueOf', 'hasOwnProperty');

const unstorable = oneOf('\0', 'a\0b', '\ud800', 'a\udc00', '\udc00\ud800');

const text = fc.oneof(
  unstorable,
  prototypeKey,
  oneOf('', ' ', '\t\n', 'a\r\nb', '\u2028', '\ufeff', '\uffff', '\u202e', '*', '%', '_', '\\', '.', '..', 'personal'),
  oneOf("'", '"', '{a,"b"}', '$1', '$&', '\\u0000', '<b>', '=1+1', 'null', 'NULL', 'undefined', '[object Object]'),
  // Some of these grow when they are normalised or put in lower case, and a cut can halve the last.
  fc
    .tuple(oneOf('a', '-', 'İ', 'ﷺ', '語', '🔑'), oneOf(24, 30, 49, 60, 61, 100, 127, 200, 255, 256, 500, 2000, 9000))
    .chain(([letter, count]) => oneOf(letter.repeat(count), `a${letter.repeat(count - 1)}`)),
  fc.string({ unit: 'binary', maxLength: 12 }),
);

const numberText = oneOf(
  ...['0', '-0', '-1', '0.5', '0.000001', '0.0000001', '-0.000001', '5e-324', '1e-999', '1e21', '1e308', '1e999'],
  ...['1000', '1001', '32768', '86400', '999999', '1000000', '7776000', '1e9', '-1e9', '999999999.999999', '1e12'],
  ...['2147483647', '2147483648', '-2147483649', '9007199254740993', '999999999999999999', '9223372036854775808'],
  ...['253402300800000', '999999999999999', '-1e999', '9'.repeat(400)],
);

const number = fc.oneof(
  { weight: 3, arbitrary: numberText.map((digits) => new Literal(digits)) },
  numberText,
  oneOf('NaN', 'Infinity', '0x10', '1,5', '1_000', '١٢', '1e', '.', '+1', ' 1 '),
);

export const LAST_TIMES = ['9999-12', '9999-12-31T23:59:59.999999999Z', '9999-12-31T23:59:59-23:59'];

const time = oneOf(
  ...LAST_TIMES,
  ...['0000-01-01T00:00:00Z', '0001-01-01', '1969-12-31T23:59:59Z', '1970-01-01T00:00:00+23:59', '1970-01-01'],
  ...['9999-12-31T24:00:00Z', '9999-12-31'],
  ...['+275760-09-13T00:00:00Z', '275760-09-13', '-000001-01-01T00:00:00Z', '2038-01-19T03:14:08Z', 'infinity'],
  ...[`${YEAR}-02-30`, `${YEAR}-13-01`, `${YEAR}-01-09T23:59:60Z`, `${YEAR}-01-10T12:00:00+99:99`, `${YEAR}-01-10`],
  ...['0000-01', '0001-01', '1969-12', '1970-01', '275760-09', `${YEAR}-00`, `${YEAR}-13`],
);

const email = fc.oneof(
  text.map((local) => `${local}@example.com`),
  text.map((label) => `pat@${label}.example`),
  oneOf('@', 'pat@', 'pat@example', ' PAT@Example.com ', 'pat＠example.com', `${'a'.repeat(242)}@example.com`),
);

const id = oneOf(
  '00000000-0000-0000-0000-000000000000',
  'FFFFFFFF-FFFF-FFFF-FFFF-FFFFFFFFFFFF',
  '{00000000-0000-0000-0000-000000000000}',
  '0'.repeat(32),
);

/** Most lists count their rows, and the list of reports joins a time and an id. */
const cursor = fc.oneof(
  numberText,
  fc.tuple(numberText, id).map((parts) => parts.join('_')),
);

const scalar = fc.oneof(text, number, time, id, oneOf(null, true, false, 'true'));

const structure = fc.oneof(
  oneOf([], {}, [[]], [null], [{}], Array(1001).fill('a')),
  fc.array(scalar, { minLength: 1, maxLength: 2 }),
  fc.tuple(fc.oneof(prototypeKey, text), scalar).map((entry) => Object.fromEntries([entry])),
  oneOf(['[', ']'], ['{"a":', '}']).map(([open, close]) => new Literal(`${open.repeat(2e4)}1${close.repeat(2e4)}`)),
);

export const anyValue = fc.oneof(scalar, structure);
export const anyKey = fc.oneof(prototypeKey, text);

/** Mostly of the kind that the field takes, because only such a value can get past validation. */
export function valueFor(name, good, { origin, ids }) {
  const knownId = fc.nat().map((index) => ids[index % ids.length]);
  const address = fc.oneof(
    text.map((rest) => `${origin}/${rest}`),
    text.map((rest) => `${origin}/?a=${rest}#${rest}`),
    text.map((user) => origin.replace('//', `//${user}:%zz@`)),
  );
  const kinds = [
    [name === 'cursor', cursor],
    [typeof good === 'number', number],
    [/^\d{4}-\d\d/.test(good), time],
    [/^http:/.test(good), address],
    [/@/.test(good), email],
    [/^[\da-f-]{36}$/.test(good), fc.oneof(id, knownId)],
    [typeof good === 'object' && good !== null, structure],
  ];
  const fitting = kinds.find(([fits]) => fits)?.[1] ?? text;
  return fc.oneof({ weight: 4, arbitrary: fitting }, { weight: 2, arbitrary: anyValue }, unstorable);
}

export const brokenBody = fc.oneof(
  oneOf('', ' ', '{', '{"a":}', '{"a":1,}', '\ufeff', '{}{}', 'a=1', '{"__proto__":{"admin":true}}').map(bytes),
  oneOf([0xff, 0xfe, 0x7b], [0xfe, 0xff, 0xd8, 0], [0x1f, 0x8b, 8, 0], [0x22, 0xc0, 0x80, 0x22]).map(bytes),
);

export const brokenEncoding = oneOf('%', '%zz', '%00', '%ff', '%c0%80', '%ed%a0%80', '%2f', '%25', ';', '+', '[]=1');

export const standardHeader = fc.oneof(
  fc.tuple(oneOf('content-type'), oneOf('', ';', 'text/plain', 'application/json; charset=x', 'multipart/form-data')),
  fc.tuple(oneOf('authorization'), oneOf('Bearer', 'Bearer a.b.c', 'Bearer e30.e30.', 'Bearer bnVsbA.bnVsbA.a')),
  fc.tuple(oneOf('cookie'), oneOf('=', 'wos-session=%', 'wos-session=Fe26.2*****', 'wos-session=a.b.c')),
  fc.tuple(
    oneOf('x-api-key', 'authorization', 'cookie', 'origin', 'accept', 'content-encoding', 'x-request-id', 'range'),
    text,
  ),
);
