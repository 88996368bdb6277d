import { csvLines, exactJson } from './formats.js';

test('amounts keep every digit, and their sign', () => {
  const amounts = [-8_999_999_999_999_999_999n, 1n, 0n];
  expect(csvLines([amounts])).toBe('-8999999999999.999999,0.000001,0\r\n');
  expect(exactJson({ amounts, 'a"': null })).toBe('{"amounts":[-8999999999999.999999,0.000001,0],"a\\"":null}');
});

test.each([
  ['=1+1', "'=1+1"],
  ['-5', "'-5"],
  ['+1 for support', "'+1 for support"],
  [' @home', "' @home"],
  ['＝1', "'＝1"],
  ['a;=1', `"a;'=1"`],
  ['a\n=1', `"a\n'=1"`],
  ['\t=1', `"\t'=1"`],
  ['pat-1@example.com', 'pat-1@example.com'],
  ['Müller, "Söhne"', '"Müller, ""Söhne"""'],
])('the text %j stays text', (text, cell) => {
  expect(csvLines([[text]])).toBe(`${cell}\r\n`);
});
