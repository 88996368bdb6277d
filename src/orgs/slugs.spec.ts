import { isSlug, slugsFor } from './slugs.js';

test.each([
  ['  Café & Søn’s, Ltd. ', 'cafe-s-ns-ltd'],
  ['ＡＣＭＥ', 'acme'],
  ['株式会社', 'org'],
  ['Personal', 'personal-2'],
  ['7c1d4b52-9e06-4a83-b5f7-2d8a6e30c914', '7c1d4b52-9e06-4a83-b5f7-2d8a6e30c914-2'],
  [`${'a'.repeat(47)} ${'b'.repeat(50)}`, 'a'.repeat(47)],
])('%s first tries %s, and ends with one that is random', (name, first) => {
  expect(slugsFor(name)[0]).toBe(first);
  expect(slugsFor(name).at(-1)).not.toBe(slugsFor(name).at(-1));
});

test.each(['', '-a', 'a-', 'a--b', 'a/b', 'A', 'a\0', 'invitations', 'a'.repeat(61)])('%j is no slug', (text) => {
  expect(isSlug(text)).toBe(false);
});
