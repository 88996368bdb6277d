import fc from 'fast-check';
import { toMicros } from '../platform/money/micros.js';
import { nextUnitPrice, priceMicros, rateSchema, toRate } from './rate.js';

const rateOf = (written) => toRate(rateSchema.parse(written));
const TIERS = [{ upTo: 1000, price: 0.002 }, { upTo: 10_000, price: 0.001 }, { price: 0.0005 }];
const RATES = {
  flat: { price: 0.02 },
  'per 1024': { price: 0.05, per: 1024 },
  tiny: { price: '0.0000005' },
  graduated: { graduated: TIERS },
  volume: { volume: TIERS },
};

test.each([
  ['flat', -5, 0],
  ['flat', 0, 0],
  ['flat', 1, 0.02],
  ['flat', 0.5, 0.01],
  ['flat', 1e12, 2e10],
  ['per 1024', 1024, 0.05],
  ['per 1024', 1, 0.000049],
  ['tiny', 0.999999, 0],
  ['tiny', 1, 0.000001],
  ['graduated', 1000, 2],
  ['graduated', 1001, 2.001],
  ['graduated', 10_000, 11],
  ['graduated', 15_000, 13.5],
  ['volume', 1000, 2],
  ['volume', 1001, 1.001],
  ['volume', 10_000, 10],
  ['volume', 15_000, 7.5],
])('on the %s rate, %d units cost %d', (name, units, price) => {
  expect(priceMicros(rateOf(RATES[name]), toMicros(String(units)))).toBe(toMicros(String(price)));
});

test.each([
  ['per 1024', 0, 0.000048828125],
  ['graduated', 999, 0.002],
  ['graduated', 999.5, 0.0015],
  ['graduated', 1000, 0.001],
  ['volume', 999, 0.002],
  ['volume', 1000, 0.001],
])('on the %s rate, the unit after %d is shown at %d', (name, units, price) => {
  expect(nextUnitPrice(rateOf(RATES[name]), toMicros(String(units)))).toBe(price);
});

describe('any rate', () => {
  const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 2071, numRuns: 300 });
  const nanos = fc.integer({ min: 0, max: 5_000_000_000 });
  const per = fc.constantFrom(1, 3, 1000, 1024);
  const units = fc.integer({ min: 0, max: 300 });
  const tiers = fc
    .tuple(fc.uniqueArray(fc.integer({ min: 1, max: 200 }), { maxLength: 4 }), fc.array(nanos, { minLength: 5 }))
    .map(([ends, prices]) => [...ends.sort((a, b) => a - b), undefined].map((upTo, at) => [upTo, prices[at]]));

  const build = (model, list, per) =>
    rateOf({ per, [model]: list.map(([upTo, price]) => ({ upTo, price: `${price}e-9` })) });
  const nanosOfUnit = (list, unit) => BigInt(list.find(([upTo]) => upTo === undefined || unit <= upTo)[1]);
  const rounded = (totalNanos, per) => (totalNanos + 500n * BigInt(per)) / (1000n * BigInt(per));
  const whole = (count) => BigInt(count) * 1_000_000n;

  test('graduated tiers cost the sum of each unit at its own tier, rounded once', () => {
    holds(tiers, per, units, (list, per, count) => {
      let sum = 0n;
      for (let unit = 1; unit <= count; unit++) sum += nanosOfUnit(list, unit);
      expect(priceMicros(build('graduated', list, per), whole(count))).toBe(rounded(sum, per));
    });
  });

  test('volume tiers price every unit like the last one', () => {
    holds(tiers, per, units, (list, per, count) => {
      const expected = rounded(BigInt(count) * nanosOfUnit(list, count), per);
      expect(priceMicros(build('volume', list, per), whole(count))).toBe(expected);
    });
  });

  test('tiers that all have one price cost what the flat rate does', () => {
    holds(tiers, nanos, per, fc.bigInt(0n, 10n ** 18n), (list, price, per, total) => {
      const level = list.map(([upTo]) => [upTo, price]);
      const flat = priceMicros(rateOf({ price: `${price}e-9`, per }), total);
      for (const model of ['graduated', 'volume']) expect(priceMicros(build(model, level, per), total)).toBe(flat);
    });
  });

  test('more usage never costs less on graduated tiers, so no report is a refund', () => {
    const amount = fc.bigInt(0n, whole(300));
    holds(tiers, per, amount, amount, (list, per, before, more) => {
      const rate = build('graduated', list, per);
      expect(priceMicros(rate, before + more)).toBeGreaterThanOrEqual(priceMicros(rate, before));
    });
  });
});
