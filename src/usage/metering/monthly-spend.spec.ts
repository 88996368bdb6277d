import fc from 'fast-check';
import { spentIn, withSpent } from './monthly-spend.js';

test('every month that a late report can reach has its exact total', () => {
  const month = (number) => Date.UTC(2071, number);
  const step = fc.record({ passed: fc.nat(4), back: fc.nat(2), micros: fc.bigInt(0n, 9n) });
  const agrees = (steps) => {
    let spend = { monthMs: null, totals: [0n, 0n, 0n] };
    let now = 0;
    const exact = {};
    for (const { passed, back, micros } of steps) {
      now += passed;
      spend = withSpent(spend, month(now - back), micros);
      exact[now - back] = (exact[now - back] ?? 0n) + micros;
      for (const number of [now, now - 1, now - 2]) expect(spentIn(spend, month(number))).toBe(exact[number] ?? 0n);
    }
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 20 }), agrees), { seed: 1 });
});
