// Reads a file of customers. It needs no database.
import { SetupError } from '../../platform/errors.js';
import { money, normalizeEmail } from '../../platform/http/fields.js';
import { isStorable, quoted, UNDECODED } from '../../platform/text.js';
import { markShownBy, namesCurrency, readAmount, type AmountRules, type DecimalMark } from './amounts.js';
import { FIELDS, type Field, type HeaderRules } from './headers.js';
import { openRecords, type FileRecord, type RecordSource } from './records.js';
import { TextFile } from './text-file.js';

interface ReadingOptions extends HeaderRules {
  encoding?: string;
  decimal?: DecimalMark;
}

/** A value that has a fault is left out. */
export interface CustomerRow {
  row: number;
  email?: string;
  externalId?: string;
  customerId?: string;
  plan?: string;
  balanceMicros?: bigint;
  faults: string[];
}

export interface CustomerFile {
  headers: RecordSource['headers'];
  rowCount: number;
  rows(): AsyncGenerator<CustomerRow>;
}

interface CellRules extends AmountRules {
  isEncodingGuessed: boolean;
}

const LABELS: Record<Field, string> = {
  email: 'email',
  userId: 'user id',
  stripeCustomer: 'Stripe customer',
  plan: 'plan',
  balance: 'balance',
  currency: 'currency',
};
/** What databases and data tools write for no value. */
const NOTHING = /^(|null|\\N|none)$/i;
/** These count as nothing too, except in a balance, where they may be a sum that failed. */
const UNKNOWN = /^(-|n\/a|nan)$/i;
const LONGEST_ID = 255;

/** It reads the file through once, since any amount in it may settle what the others mean. */
export async function openCustomerFile(path: string, options: ReadingOptions): Promise<CustomerFile> {
  const file = await TextFile.open(path, options.encoding);
  const source = await openRecords(file, options);
  const marks = new Set<DecimalMark>();
  let rowCount = 0;
  for await (const { cells, fault } of source.records()) {
    rowCount++;
    const mark = !fault && typeof cells.balance === 'string' && markShownBy(textOf(cells.balance));
    if (mark) marks.add(mark);
  }
  const missing = FIELDS.find((field) => options.columns?.[field] && ![...source.headers.values()].includes(field));
  if (missing) throw new SetupError(`The file has no column ${quoted(options.columns?.[missing] ?? '')}.`);

  const mark = options.decimal ?? (marks.size === 1 ? [...marks][0] : undefined);
  const rules = { currency: options.currency, mark, isEncodingGuessed: file.isEncodingGuessed };
  async function* rows(): AsyncGenerator<CustomerRow> {
    for await (const record of source.records()) yield customerOf(record, rules);
  }
  return { headers: source.headers, rowCount, rows };
}

/** Without invisible marks, and without the ="…" or the apostrophe that keeps a cell text in a spreadsheet. */
function textOf(cell: string): string {
  return cell
    .replace(/[\u200b\u200e\u200f\u2060\ufeff]/g, '')
    .trim()
    .replace(/^="(.*)"$|^'(?=[-+\d])(.*)$/, '$1$2');
}

function customerOf({ row, cells, fault }: FileRecord, rules: CellRules): CustomerRow {
  const customer: CustomerRow = { row, faults: fault ? [fault] : [] };
  for (const field of FIELDS) {
    const cell = cells[field] ?? '';
    if (typeof cell !== 'string' && typeof cell !== 'number') {
      customer.faults.push(`the ${LABELS[field]} must be text or a number`);
      continue;
    }
    const text = textOf(String(cell));
    if (NOTHING.test(text) || (UNKNOWN.test(text) && field !== 'balance')) continue;
    const found = encodingFault(field, text, rules) ?? READERS[field](text, typeof cell === 'number', rules);
    if (typeof found === 'string') customer.faults.push(`the ${LABELS[field]} ${quoted(text)} ${found}`);
    else Object.assign(customer, found);
  }
  if (customer.faults.length === 0 && !customer.email && !customer.externalId) {
    customer.faults.push('it has neither an email nor a user id');
  }
  return customer;
}

function encodingFault(field: Field, text: string, { isEncodingGuessed }: CellRules): string | undefined {
  if (text.includes(UNDECODED) || !isStorable(text)) return 'has a broken character; save the file again as UTF-8';
  const isInDoubt = isEncodingGuessed && (field === 'email' || field === 'userId') && /\P{ASCII}/u.test(text);
  return isInDoubt ? "depends on the file's code page; name it, as in --encoding windows-1252" : undefined;
}

/** Each gives its part of the row, or a fault that continues a sentence about the cell. */
type Reader = (text: string, isNumber: boolean, rules: CellRules) => Partial<CustomerRow> | string;

const READERS: Record<Field, Reader> = {
  email(text) {
    const email = normalizeEmail(text.replace(/^mailto:|^[^<>@]*<(.*)>$/i, '$1'));
    // A spreadsheet writes a question mark for a letter that its code page lacks.
    return email && !email.includes('?') ? { email } : 'is not an email address';
  },
  userId(text, isNumber) {
    if (/^\d([.,]\d+)?e\+\d+$/i.test(text) || (isNumber && !Number.isSafeInteger(Number(text)))) {
      return 'was turned into a number and has lost digits; export the column again as text';
    }
    if (/^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|#+)$/.test(text)) return "is a spreadsheet's error";
    if (/\p{Cc}/u.test(text)) return 'has a line break or a control character';
    return text.length > LONGEST_ID ? `has more than ${LONGEST_ID} characters` : { externalId: text };
  },
  stripeCustomer: (text) => (/^cus_\w{1,250}$/.test(text) ? { customerId: text } : 'is not an id such as cus_Nf4x'),
  plan: (text) => ({ plan: text }),
  balance(text, isNumber, rules) {
    const amount = isNumber ? { decimal: text } : readAmount(text, rules);
    if ('fault' in amount) return amount.fault;
    const { data, error } = money.safeParse(amount.decimal);
    return error ? error.issues.map(({ message }) => message).join() : { balanceMicros: data };
  },
  currency: (text, _, { currency }) => (namesCurrency(text, currency) ? {} : `is not ${currency.toUpperCase()}`),
};
