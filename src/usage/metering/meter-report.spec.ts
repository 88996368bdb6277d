import { inspect } from 'node:util';
import fc from 'fast-check';
import { calendarMonth } from '../../subscriptions/in-force/periods.js';
import { meterReport } from './meter-report.js';

const UNIT = 1_000_000n;
const LIMIT = 100n * UNIT;
const nowMs = Date.UTC(2031, 0, 10);
const moment = { nowMs, catalog: { currency: 'usd', credits: { lowBalanceMicros: 0n } } };

const tier = (upTo, millionths) => ({ upToMicros: upTo && upTo * UNIT, price: millionths * 10n ** 12n });
/** A tenth for 1,024 units, which few quantities divide. */
const FLAT = { model: 'flat', perMicros: 1024n * UNIT, tiers: [tier(null, 100_000n)] };
const GRADUATED = { model: 'graduated', perMicros: 3n * UNIT, tiers: [tier(50n, 2000n), tier(null, 500n)] };
const VOLUME = { ...GRADUATED, model: 'volume' };

const amount = fc.bigInt({ min: 0n, max: 150n * UNIT });
const amounts = fc.array(amount, { minLength: 1, maxLength: 12 });
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 7, numRuns: 300, unbiased: true });
const sum = (list) => list.reduce((total, item) => total + item, 0n);

/** An account with one meter, which keeps what each accepted report changes. */
function account({ kind = 'counter', rate = FLAT, pay = 'credits', limit = LIMIT, balance = 0n, ...more } = {}) {
  const meter = { key: 'units', kind };
  const uncapped = {
    spend: { monthMs: null, totals: [0n, 0n, 0n] },
    spendCapMicros: null,
    heldSpendMicros: 0n,
  };
  const state = { balanceMicros: balance, heldMicros: more.held ?? 0n, counters: [], gauges: [], ...uncapped };
  const inForce = {
    plan: { id: 1, key: 'plan', overage: rate && { pay, rates: new Map([['units', rate]]) } },
    terms: { limits: new Map([['units', limit]]) },
    span: more.span ?? null,
    period: calendarMonth(nowMs),
    scope: 'month',
  };
  const preview = (quantity, fields = {}, plan = inForce) => {
    const report = { kind: kind === 'gauge' ? 'set' : 'count', product: 'app', meter, quantity, allowDebt: false };
    return meterReport(state, { ...report, ...fields }, plan, moment);
  };
  const report = (quantity, fields?) => {
    const result = preview(quantity, fields);
    if (result.refused) return result;
    const gauges = result.gauge ? [result.gauge] : [];
    Object.assign(state, { balanceMicros: result.balanceAfterMicros, counters: [result.counter], gauges });
    return result;
  };
  return { state, preview, report };
}

const OWED = { allowDebt: true };

test.each([
  ['flat', { rate: FLAT }],
  ['graduated', { rate: GRADUATED }],
  ['volume', { rate: VOLUME, pay: 'invoice' }],
])('how usage is split changes nothing at a %s rate', (_, terms) => {
  holds(amounts, (parts) => {
    const [split, whole] = [account(terms), account(terms)];
    for (const part of parts) split.report(part, OWED);
    whole.report(sum(parts), OWED);
    expect(split.state).toEqual(whole.state);
  });
});

test('a gauge pays for its peak alone', () => {
  holds(amounts, (levels) => {
    const [moving, steady] = [account({ kind: 'gauge' }), account({ kind: 'gauge' })];
    for (const level of levels) expect(moving.report(level, OWED).chargedMicros >= 0n).toBe(true);
    steady.report(
      levels.reduce((a, b) => (a > b ? a : b)),
      OWED,
    );
    expect(moving.state.balanceMicros).toBe(steady.state.balanceMicros);
  });
});

test('a report is refused exactly when it costs more than is available', () => {
  holds(amounts, fc.bigInt({ min: -9n, max: 20_000n }), fc.bigInt({ min: 0n, max: 2000n }), (parts, balance, held) => {
    const { state, preview, report } = account({ balance, held });
    for (const part of parts) {
      const cost = preview(part, OWED).chargedMicros;
      const isTooDear = cost > 0n && cost > state.balanceMicros - held;
      expect(report(part).refused).toBe(isTooDear ? 'insufficient_credits' : undefined);
    }
  });
});

test('without a rate, a report is refused exactly when it passes the limit', () => {
  holds(amount, (quantity) => {
    const { preview } = account({ rate: null });
    expect(preview(quantity).refused).toBe(quantity > LIMIT ? 'limit_exceeded' : undefined);
    expect(preview(quantity, OWED)).toMatchObject({ usageAfter: quantity, chargedMicros: 0n });
  });
});

test('deciding changes no state', () => {
  holds(amounts, fc.constantFrom('counter', 'gauge'), (parts, kind) => {
    const { state, preview, report } = account({ kind });
    for (const part of parts) {
      const before = inspect(state, { depth: null });
      preview(part, OWED);
      expect(inspect(state, { depth: null })).toBe(before);
      report(part, OWED);
    }
  });
});

test('a level may fall without any plan, and may not rise', () => {
  const { preview, report } = account({ kind: 'gauge' });
  report(5n * UNIT);
  expect(preview(4n * UNIT, {}, null)).toMatchObject({ usageAfter: 4n * UNIT, chargedMicros: 0n });
  expect(preview(6n * UNIT, OWED, null)).toEqual({ refused: 'no_plan' });
});

test.each([
  ['a default plan pays what it has', null, 30_000n],
  ['a subscriber pays in full', {}, 100_000n],
])('when a level enters a month, %s', (_, span, chargedMicros) => {
  const { state, preview, report } = account({ kind: 'gauge', balance: 130_000n, span });
  report(LIMIT + 1024n * UNIT);
  expect(preview(0n, { kind: 'carry', atMs: state.gauges[0].carryDueMs, ...OWED })).toMatchObject({
    chargedMicros,
    gauge: { carryDueMs: Date.UTC(2031, 2) },
  });
});

test('a total that cannot be stored is refused', () => {
  const { report } = account({ limit: null });
  report(9n * 10n ** 18n);
  expect(report(1n, OWED)).toEqual({ refused: 'too_large' });
});
