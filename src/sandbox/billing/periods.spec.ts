import { periodAround } from './periods.js';

const seconds = (day) => Date.parse(day) / 1000;

test.each([
  ['2031-01-31', 1, 'month', '2031-02-28', '2031-02-28', '2031-03-31'],
  ['2031-01-31', 1, 'month', '2031-02-27', '2031-01-31', '2031-02-28'],
  ['2031-01-31', 3, 'month', '2041-05-01', '2041-04-30', '2041-07-31'],
  ['2032-02-29', 1, 'year', '2035-03-01', '2035-02-28', '2036-02-29'],
  ['2031-01-15', 2, 'week', '2031-01-14', '2031-01-01', '2031-01-15'],
])('from %s, every %d %s, %s lies between %s and %s', (anchor, interval_count, interval, at, start, end) => {
  expect(periodAround(seconds(anchor), { interval, interval_count }, seconds(at))).toEqual({
    start: seconds(start),
    end: seconds(end),
  });
});
