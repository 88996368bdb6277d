import { daysAsMs } from './fields.js';

const days = daysAsMs(36_500);

test.each([0, 31, 36_499])('each minute after day %i is exact to the millisecond', (day) => {
  const minutes = Array.from({ length: 1440 }, (_, minute) => minute);
  expect(minutes.map((minute) => days.parse(day + minute / 1440))).toEqual(
    minutes.map((minute) => (day * 1440 + minute) * 60_000),
  );
});

test('days may come as text', () => {
  expect(days.parse('0.5')).toBe(43_200_000);
});

test.each([
  [-1, 'must be from 0 to 36500'],
  [36_500.001, 'must be from 0 to 36500'],
  ['', 'must be a number'],
  ['soon', 'must be a number'],
])('%j days are refused', (input, message) => {
  expect(days.safeParse(input).error.issues).toMatchObject([{ message }]);
});
