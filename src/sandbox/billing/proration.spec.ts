import fc from 'fast-check';
import { amountsOff, remainingShare, sum, timesDecimal } from './proration.js';

const YEAR = { start: 1000, end: 1000 + 31_536_000 };

test.each([
  [25000, YEAR.start + 4, 25000],
  [25000, YEAR.start - 1, 25000],
  [25001, YEAR.start + 15_768_000, 12501],
  [25000, YEAR.end + 1, 0],
])('of %d for a year, at second %d there remains %d', (amount, at, left) => {
  expect(remainingShare(amount, YEAR, at)).toBe(left);
});

test('a decimal unit amount is multiplied exactly', () => {
  expect([timesDecimal(100, '1.005'), timesDecimal(3, '-0.5'), timesDecimal(2, '7')]).toEqual([101, -2, 14]);
});

test("a coupon's parts add up, and none exceeds its line", () => {
  const parts = fc.property(fc.array(fc.nat(100_000)), fc.nat(200_000), (amounts, amount_off) => {
    const off = amountsOff(amounts, { amount_off, percent_off: null });
    expect(sum(off)).toBe(Math.min(amount_off, sum(amounts)));
    expect(off.every((part, index) => part >= 0 && part <= amounts[index])).toBe(true);
  });
  fc.assert(parts, { seed: 9, numRuns: 300 });
});
