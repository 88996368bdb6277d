import fc from 'fast-check';
import { calendarMonth, monthFromAnchor, presentPeriod } from './periods.js';

const DAY_MS = 86_400_000;
const moment = fc.integer({ min: Date.UTC(2020, 0), max: Date.UTC(2110, 0) });
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 31, numRuns: 500, unbiased: true });

test.each([
  ['2031-01-31T09:30:00Z', '2031-02-28T09:29:59.999Z', '2031-01-31T09:30:00Z', '2031-02-28T09:29:59Z'],
  ['2031-01-31T09:30:00Z', '2031-02-28T09:30:00Z', '2031-02-28T09:30:00Z', '2031-03-31T09:29:59Z'],
  ['2031-01-31T09:30:00Z', '2031-04-30T12:00:00Z', '2031-04-30T09:30:00Z', '2031-05-31T09:29:59Z'],
  ['2031-01-30T00:00:00Z', '2032-03-01T00:00:00Z', '2032-02-29T00:00:00Z', '2032-03-29T23:59:59Z'],
  ['2096-02-29T00:00:00Z', '2100-03-01T00:00:00Z', '2100-02-28T00:00:00Z', '2100-03-28T23:59:59Z'],
  ['2031-12-15T00:00:00Z', '2032-01-01T00:00:00Z', '2031-12-15T00:00:00Z', '2032-01-14T23:59:59Z'],
])('from the anchor %s, %s lies between %s and %s', (anchor, at, start, end) => {
  expect(presentPeriod(monthFromAnchor(Date.parse(anchor), Date.parse(at)))).toEqual({ start, end });
});

test('periods hold their moment, and follow each other without a gap or an overlap', () => {
  holds(moment, moment, (anchorMs, atMs) => {
    const period = monthFromAnchor(anchorMs, atMs);
    expect(period.startMs <= atMs && atMs < period.endMs).toBe(true);
    expect(monthFromAnchor(anchorMs, period.startMs)).toEqual(period);
    expect(monthFromAnchor(anchorMs, period.endMs - 1)).toEqual(period);
    expect(monthFromAnchor(anchorMs, period.endMs).startMs).toBe(period.endMs);
  });
});

test("a period starts at the anchor's time, on its day or on the last of a shorter month", () => {
  holds(moment, moment, (anchorMs, atMs) => {
    const { startMs, endMs } = monthFromAnchor(anchorMs, atMs);
    const start = new Date(startMs);
    const lastDay = new Date(Date.UTC(start.getUTCFullYear(), start.getUTCMonth() + 1, 0)).getUTCDate();
    expect(start.getUTCDate()).toBe(Math.min(new Date(anchorMs).getUTCDate(), lastDay));
    expect(startMs % DAY_MS).toBe(anchorMs % DAY_MS);
    expect([28, 29, 30, 31]).toContain((endMs - startMs) / DAY_MS);
  });
});

test('a calendar month is that of UTC, whichever was asked for before', () => {
  holds(moment, (atMs) => {
    const [year, month] = [new Date(atMs).getUTCFullYear(), new Date(atMs).getUTCMonth()];
    const [startMs, endMs] = [Date.UTC(year, month), Date.UTC(year, month + 1)];
    expect(calendarMonth(atMs)).toEqual({ startMs, endMs });
    expect(calendarMonth(endMs).startMs).toBe(endMs);
    expect(calendarMonth(endMs - 1)).toEqual({ startMs, endMs });
  });
});
