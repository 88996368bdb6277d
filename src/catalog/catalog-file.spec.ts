import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { parse } from 'yaml';
import { packageFile } from '../platform/package-files.js';
import { decodeTextFile } from '../platform/text.js';
import { parseCatalog } from './catalog-file.js';

const CLEAN = `currency: usd
meters:
  calls: { usageType: call }
rates:
  standard:
    calls: { price: 0.002 }
products:
  app: { name: Café, defaultPlan: free }
plans:
  free:
    rank: 0
    products:
      app: { limits: { calls: 100 } }
  pro:
    rank: 10
    price: { month: 19 }
    overage: { rates: standard }
    products:
      app: { limits: { calls: 5000 } }
`;

const read = (content) => parseCatalog(decodeTextFile(Buffer.from(content)), 'c.yaml').content;

describe('a fault is given with its line and its cause', () => {
  test.each([
    ['usd', 'dollars', '1: currency must be the three-letter code'],
    ['  calls: { usage', '\tcalls: { usage', '3: cannot be read as YAML: Tabs'],
    ['usageType: call', 'kind: level', '3: meters.calls.kind must be counter or gauge'],
    ['0.002', '-1', '6: rates.standard.calls.price must not be negative'],
    ['0.002', '0,002', '6: has a comma in a number'],
    ['price: 0.002', 'per: 5', '6: rates.standard.calls must have exactly one of price, graduated and volume'],
    ['price: 0.002', 'graduated: [{ upTo: 5, price: 1 }]', '6: rates.standard.calls.graduated[0].upTo must be left'],
    ['price: 0.002', 'volume: [{ price: 1 }]', '17: plans.pro.overage.pay must be invoice'],
    ['Plan: free', 'Plan: fre', '8: products.app.defaultPlan names the unknown plan "fre"; did you mean "free"?'],
    ['calls: 100', 'cals: 100', '13: plans.free.products.app.limits.cals names the unknown meter "cals"'],
    ['calls: 100', 'calls: -1', '13: plans.free.products.app.limits.calls must not be negative; it takes a number or'],
    ['  pro:', '  free:', '14: repeats the key "free" on line 10'],
    ['  pro:', '  Free:', '14: "Free" differs only in letter case from "free" on line 10'],
    ['rank: 10', 'rank: 0', '15: plans.pro.rank must differ from that of "free"'],
    ['price: { month', 'prise: { month', '16: plans.pro.prise is not a known field; the nearest known one is "price"'],
    ['month: 19', 'month: 19.999', '16: plans.pro.price.month is 19.999, but usd is paid in steps of 0.01'],
    ['month: 19', 'month: $19', '16: plans.pro.price.month must be a number'],
    ['month: 19', 'month: 19, once: 5', '16: plans.pro.price.once cannot stand beside month or year'],
    ['rates: standard', 'rates: *cheap', '17: *cheap has no anchor'],
  ])('%s → %s', (from, to, message) => {
    expect(() => read(CLEAN.replace(from, to))).toThrow(`c.yaml:${message}`);
  });

  test('several faults are listed together, in the order of their lines', () => {
    const text = CLEAN.replace('usd', 'x').replace('rates: standard', 'rates: cheap').replace('rank: 0', 'rank: low');
    expect(() => read(text)).toThrow(/^c.yaml:1: currency.*\nc.yaml:11: plans.free.rank.*\nc.yaml:17: .*"cheap".*$/);
  });

  test('a name in a legacy code page is refused, not guessed', () => {
    expect(() => read(Buffer.from(CLEAN, 'latin1'))).toThrow(/^c.yaml:8: "Caf." is not UTF-8 text; save the file as/);
  });
});

test.each([
  ['a byte-order mark', `\uFEFF${CLEAN}`],
  ['Windows line ends', CLEAN.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le').swap16()],
  ['no-break spaces', CLEAN.replaceAll(' ', '\u00A0')],
  ['a legacy byte in a comment', Buffer.concat([Buffer.from('# für\n', 'latin1'), Buffer.from(CLEAN)])],
  ['capitals and quoted numbers', CLEAN.replace('usd', 'USD').replace('  pro:', '  Pro:').replace('19', '"19.00"')],
  ['an anchor', `x-rate: &rate { price: 2e-3 }\n${CLEAN.replace('{ price: 0.002 }', '{ <<: *rate }')}`],
])('a file with %s reads like the clean one', (_, content) => {
  expect(read(content)).toEqual(read(CLEAN));
});

test('a price keeps digits that a float would lose', () => {
  const { rates } = read(CLEAN.replace('0.002', '0.123456789012345678'));
  expect(rates.standard.calls.tiers[0].price).toBe('0.123456789012345678');
});

describe('catalog.schema.json', () => {
  const text = (name) => readFileSync(packageFile(name), 'utf8');
  const validate = new Ajv({ strict: false }).compile(JSON.parse(text('catalog.schema.json')));
  const example = /```yaml\n([^`]+)```/.exec(text('docs/catalog.md'))[1];

  test.each([
    ['catalog.yaml', text('catalog.yaml')],
    ['the example in the manual', example],
  ])('accepts %s, as the hub does', (_, content) => {
    validate(parse(content));
    expect(validate.errors).toBeNull();
    expect(read(content).currency).toBe('usd');
  });

  test.each([
    ['price: { month', 'prise: { month'],
    ['    rank: 0\n', ''],
    ['usageType: call', 'kind: level'],
  ])('refuses %j → %j', (from, to) => {
    expect(validate(parse(CLEAN.replace(from, to)))).toBe(false);
  });
});
