import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { openCustomerFile } from './customer-file.js';

async function read(content, options = {}) {
  const path = join(mkdtempSync(join(process.env.TEST_FOLDER, 'import-')), 'customers');
  writeFileSync(path, content);
  const rows = [];
  for await (const row of (await openCustomerFile(path, { currency: 'eur', ...options })).rows()) rows.push(row);
  return rows;
}

const balances = async (cells, options?) =>
  (await read(`email;balance\n${cells.map((cell) => `a@example.com;${cell}\n`).join('')}`, options)).map(
    ({ balanceMicros, faults }) => faults[0] ?? Number(balanceMicros) / 1e6,
  );

const CLEAN =
  'email,user_id,stripe_customer,plan,balance\npat@example.com,007,cus_1,team,1234.5\nsam@example.com,,,,-3\n';
const GERMAN =
  'Kunden, März\r\n\r\nE-Mail;User ID;Stripe Customer ID;PLAN;Opening Balance (€);Note\r\n' +
  ' Pat@Example.com ;="007";cus_1;team;1.234,50\u00a0€;"süß;\r\nja"\r\n;;;;;\r\nsam@example.com;;;;-3,00 €\r\n';

test.each([
  ['a clean file', CLEAN, [2, 3]],
  ['a byte-order mark', `\ufeff${CLEAN}`, [2, 3]],
  ['UTF-16 with tabs', iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true }), [2, 3]],
  ['big-endian UTF-16 without a mark', iconv.encode(CLEAN, 'utf-16be'), [2, 3]],
  ['old Mac line ends', CLEAN.replaceAll('\n', '\r'), [2, 3]],
  ['a sep= line', `sep=|\n${CLEAN.replaceAll(',', '|')}`, [2, 3]],
  ['a title, empty rows and decimal commas', GERMAN, [4, 6]],
  ['the same in Windows-1252', iconv.encode(GERMAN, 'windows-1252'), [4, 6]],
  ['a column "id" of Stripe ids', CLEAN.replace('stripe_customer', 'id'), [2, 3]],
  [
    'JSON Lines',
    '{"email":"pat@example.com","userId":"007","stripeCustomerId":"cus_1","plan":"team","openingBalance":1234.5}\n\n' +
      '{"Email":"sam@example.com","userId":null,"balance":"-3"}',
    [1, 3],
  ],
])('it reads %s', async (_, content, [first, second]) => {
  const pat = { email: 'pat@example.com', externalId: '007', customerId: 'cus_1', plan: 'team' };
  expect(await read(content)).toEqual([
    { row: first, ...pat, balanceMicros: 1_234_500_000n, faults: [] },
    { row: second, email: 'sam@example.com', balanceMicros: -3_000_000n, faults: [] },
  ]);
});

test('amounts are read as spreadsheets show them', async () => {
  const cells = [
    '€1,234.56',
    "1'234.5",
    '1 234 567',
    '1,23,456.7',
    '(€12.50)',
    '5-',
    '−0.5 EUR',
    '€ -',
    '.25',
    '1E-05',
  ];
  expect(await balances(cells)).toEqual([1234.56, 1234.5, 1234567, 123456.7, -12.5, -5, -0.5, 0, 0.25, 0.00001]);
});

test.each([
  '$5',
  '5%',
  '5k',
  'NaN',
  'n/a',
  '1,2,3',
  '12 34',
  '--5',
  '(5',
  '1.2E+11',
  '0.0000001',
  '2031-01-02',
  '#REF!',
  '2000000000',
])('the amount %s is refused', async (cell) =>
  expect(await balances([cell])).toEqual([expect.stringContaining(`the balance "${cell}"`)]),
);

test('1,234 is settled by another amount or by the operator, and never guessed', async () => {
  expect(await balances(['1,234', '7'])).toEqual([expect.stringMatching(/1234 or 1\.234; add --decimal/), 7]);
  expect(await balances(['1,234', '0,125'])).toEqual([1.234, 0.125]);
  expect(await balances(['1,234', '2.5'])).toEqual([1234, 2.5]);
  expect((await balances(['1,234', '2.5', '2,5']))[0]).toMatch('--decimal');
  expect(await balances(['1,234', '2.5'], { decimal: ',' })).toEqual([1.234, expect.stringMatching('decimal comma')]);
});

test('an address in an unknown code page needs its name', async () => {
  const content = iconv.encode('email\nłucja@example.com\n', 'windows-1250');
  expect((await read(content))[0].faults).toEqual([expect.stringMatching('--encoding')]);
  expect((await read(content, { encoding: 'windows-1250' }))[0].email).toBe('łucja@example.com');
});

test.each([
  ['uid,plan\n1.2E+11,team', 'lost digits'],
  ['{"uid":123456789012345678901}', 'lost digits'],
  ['{"email":"a@example.com"', 'JSON object'],
  ['email,balance\na@example.com,1,234.50', 'needs quotes'],
  ['email,plan\n,team', 'neither an email nor a user id'],
  ['email,currency\na@example.com,usd', 'is not EUR'],
])('%j has a fault in its row', async (content, fault) => {
  expect((await read(content))[0].faults).toEqual([expect.stringContaining(fault)]);
});

test.each([
  ['', 'is empty'],
  ['PK\x03\x04', 'Save it as CSV'],
  ['[{"email":"a@example.com"}]', 'JSON array'],
  ['a@example.com,5', 'is a header'],
  ['email,balance,credits\n', '--column balance=HEADER'],
  ['email,balance (cents)\n', 'in whole EUR'],
  ['email,balance ($)\n', 'in whole EUR'],
  ['email,plan\n\na@example.com,"team\nb@example.com,team\n', 'Row 3: a quote'],
])('%j is refused as a whole', (content, message) => expect(read(content)).rejects.toThrow(message));

test('a stray byte in UTF-8 is a fault of its row alone', async () => {
  const text = Buffer.from('email\nδοκιμήδοκιμή@example.com\na');
  const [sound, broken] = await read(Buffer.concat([text, Buffer.from('\xe9@example.com', 'latin1')]));
  expect([sound.email, broken.faults]).toEqual(['δοκιμήδοκιμή@example.com', [expect.stringContaining('broken')]]);
});

test('the operator can name a column', async () => {
  const [row] = await read('Wer,balance,Rest\na@example.com,1,2', { columns: { email: 'wer', balance: 'Rest' } });
  expect(row).toMatchObject({ email: 'a@example.com', balanceMicros: 2_000_000n });
});
