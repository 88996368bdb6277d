import { splitOverage } from './split-overage.js';

const calls = (micros) => ({ product: 'talk', meter: 'api_calls', micros });
const emails = (micros) => ({ product: 'send', meter: 'email_sends', micros });
const split = (owed, available = 0n, currency = 'usd') =>
  splitOverage(owed, available, currency).map((line) => [line.creditedMicros, line.invoicedMicros, line.carriedMicros]);

test('a meter has one line, and credits pay the lines in order', () => {
  expect(split([calls(400_000n), emails(2_000_000n), calls(600_000n)], 1_250_000n)).toEqual([
    [1_000_000n, 0n, 0n],
    [250_000n, 1_750_000n, 0n],
  ]);
});

test('a debt neither pays nor is invoiced', () => {
  expect(split([calls(1_000_000n)], -5_000_000n)).toEqual([[0n, 1_000_000n, 0n]]);
});

test('the minimum applies to the sum of the rounded lines, and what is carried stays exact', () => {
  expect(split([calls(495_000n)])).toEqual([[0n, 495_000n, 0n]]);
  expect(split([calls(254_000n), emails(244_000n)])).toEqual([
    [0n, 0n, 254_000n],
    [0n, 0n, 244_000n],
  ]);
});

test('the minimum depends on the currency', () => {
  expect(split([calls(49_000_000n)], 0n, 'jpy')).toEqual([[0n, 0n, 49_000_000n]]);
  expect(split([calls(300_000n)], 0n, 'gbp')).toEqual([[0n, 300_000n, 0n]]);
});
