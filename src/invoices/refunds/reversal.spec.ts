import { fromMicros, toMicros } from '../../platform/money/micros.js';
import { creditsReversed, moneyReversed } from './reversal.js';

const claims = (amounts = {}) =>
  Object.entries(amounts).map(([status, amount]) => ({ status, amountMicros: toMicros(amount) }));

test.each([
  { name: 'a pending refund counts', refunds: { succeeded: 10, pending: 5, failed: 20, canceled: 1 }, taken: [15, 0] },
  { name: 'tax is no credit', paid: 120, refunds: { succeeded: 60 }, taken: [50, 0] },
  { name: 'a taxed payment gives up only its credits', paid: 120, disputes: { lost: 120 }, taken: [0, 100] },
  { name: 'a dispute takes what a refund left', refunds: { succeeded: 30 }, disputes: { lost: 100 }, taken: [30, 70] },
  { name: 'a dispute can be partial', disputes: { under_review: 40 }, taken: [0, 40] },
  { name: 'a dispute can exceed the payment', disputes: { needs_response: 104 }, taken: [0, 100] },
  { name: 'an inquiry or a win takes nothing', disputes: { warning_needs_response: 100, won: 100 }, taken: [0, 0] },
])('of 100 credits: $name', ({ paid = 100, refunds, disputes, taken }) => {
  const money = moneyReversed(claims(refunds), claims(disputes));
  const { refundMicros, disputeMicros } = creditsReversed(money, toMicros(paid), toMicros(100));
  expect([refundMicros, disputeMicros].map(fromMicros)).toEqual(taken);
});
