// Turns CSV and JSON Lines into the same records.
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { SetupError } from '../../platform/errors.js';
import { quoted } from '../../platform/text.js';
import { fieldOf, FIELDS, fieldsOf, type Field, type HeaderRules } from './headers.js';
import type { TextFile } from './text-file.js';

const HEAD_LENGTH = 64_000;
const HEADER_WITHIN_ROWS = 50;
const DELIMITERS = [',', ';', '\t', '|'];
const CSV = { relax_column_count: true, relax_quotes: true, record_delimiter: '\n', max_record_size: 1_000_000 };

export interface FileRecord {
  /** As a spreadsheet numbers it, or the line of JSON Lines. */
  row: number;
  cells: Partial<Record<Field, unknown>>;
  fault?: string;
}

export interface RecordSource {
  /** What each header is read as. It is complete once the records have been read. */
  headers: Map<string, Field | undefined>;
  records(): AsyncGenerator<FileRecord>;
}

export async function openRecords(file: TextFile, rules: HeaderRules): Promise<RecordSource> {
  const head = await file.head(HEAD_LENGTH);
  if (/^\s*\[\s*[{\]]/.test(head)) {
    throw new SetupError("The file is a JSON array. Make JSON Lines of it, as jq -c '.[]' does.");
  }
  return /^\s*\{/.test(head) ? jsonLines(file, rules) : csv(file, head, rules);
}

function cellsOf(fields: (Field | undefined)[], values: unknown[]): FileRecord['cells'] {
  const cells: FileRecord['cells'] = {};
  for (const [at, field] of fields.entries()) if (field) cells[field] = values[at];
  return cells;
}

function jsonLines(file: TextFile, rules: HeaderRules): RecordSource {
  const headers: RecordSource['headers'] = new Map();
  async function* records(): AsyncGenerator<FileRecord> {
    let row = 0;
    for await (const line of createInterface({ input: Readable.from(file.chunks()) })) {
      row++;
      if (!line.trim()) continue;
      const object = objectIn(line.trim());
      if (!object) {
        yield { row, cells: {}, fault: 'the line is not one whole JSON object' };
        continue;
      }
      const [keys, values] = [Object.keys(object), Object.values(object)];
      const fields = fieldsOf(keys, [values], rules);
      for (const [at, key] of keys.entries()) headers.set(key, fields[at] ?? headers.get(key));
      yield { row, cells: cellsOf(fields, values) };
    }
  }
  return { headers, records };
}

function objectIn(line: string): object | undefined {
  try {
    return line.startsWith('{') ? (JSON.parse(line) as object) : undefined;
  } catch {
    return undefined;
  }
}

function csv(file: TextFile, head: string, rules: HeaderRules): RecordSource {
  // A spreadsheet obeys this line, and does not show it as a row.
  const declared = /^"?sep=(.)"?[,;\t]*\n/i.exec(head)?.[1];
  const options = { ...CSV, from_line: declared ? 2 : 1 };
  const { delimiter, rows, at } = findHeader(head, declared ? [declared] : DELIMITERS, options, rules);
  const names = (rows[at] ?? []).map(unquoted);
  const fields = fieldsOf(names, rows.slice(at + 1), rules);

  async function* records(): AsyncGenerator<FileRecord> {
    const source = Readable.from(file.chunks());
    const parser = source.pipe(parse({ ...options, delimiter }));
    source.on('error', (error) => parser.destroy(error));
    let row = 0;
    try {
      for await (const record of parser as AsyncIterable<string[]>) {
        const values = record.map(unquoted);
        if (++row <= at + 1 || values.every((value) => !value)) continue;
        // Files that were joined repeat their header.
        if (names.every((name, column) => name === values[column])) continue;
        const isTooLong = values.slice(names.length).some(Boolean);
        const fault = `it has more cells than the header; a value with ${quoted(delimiter)} in it needs quotes`;
        yield { row, cells: cellsOf(fields, values), ...(isTooLong && { fault }) };
      }
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      throw new SetupError(`Row ${parser.info.records + 1}: a quote is opened and never closed.`);
    } finally {
      source.destroy();
    }
  }
  return { headers: new Map(names.flatMap((name, column) => (name ? [[name, fields[column]]] : []))), records };
}

/** The parser leaves the quotes of a cell that starts with a space. */
function unquoted(cell: string): string {
  return cell
    .trim()
    .replace(/^"([^"]*)"$/, '$1')
    .trim();
}

interface FoundHeader {
  delimiter: string;
  rows: string[][];
  /** Its index in `rows`. */
  at: number;
  score: number;
}

/** The row and the delimiter that give the most known headers. */
function findHeader(head: string, delimiters: string[], options: object, rules: HeaderRules): FoundHeader {
  let best: FoundHeader | undefined;
  for (const delimiter of delimiters) {
    // The head may end within a quoted cell.
    const rows = parseAll(head, { ...options, delimiter, skip_records_with_error: true });
    for (const [at, row] of rows.slice(0, HEADER_WITHIN_ROWS).entries()) {
      const known = row.flatMap((header) => fieldOf(header, rules) ?? []);
      if (!known.includes('email') && !known.includes('userId')) continue;
      const score = known.length + row.length / (row.length + 1);
      if (!best || score > best.score) best = { delimiter, rows, at, score };
    }
  }
  if (best) return best;
  throw new SetupError(
    `None of the first ${HEADER_WITHIN_ROWS} rows is a header with an email or a user id. ` +
      `The columns are ${FIELDS.join(', ')}, and --column email=HEADER names one that is spelt otherwise.`,
  );
}
