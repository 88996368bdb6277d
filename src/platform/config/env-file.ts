import { readFileSync, statSync } from 'node:fs';
import { parse } from 'dotenv';
import { distance } from 'fastest-levenshtein';
import { messageOf, SetupError } from '../errors.js';
import { decodeTextFile, quoted, UNDECODED } from '../text.js';
import { SETTING_NAMES } from './settings.js';

export type Environment = Record<string, string | undefined>;

const ASSIGNMENT = /^\s*(?:(?:export|set)\s+|\$env:)?([\w-]+)\s*[=:]?\s*(.*)/i;
/** A shorter name is one letter away from too many others, as HOST is from POST. */
const SHORTEST_GUESSED_NAME = 7;

/** The process's environment over the settings in `.env`, if that file exists. */
export function readEnvironment(path = '.env'): Environment {
  const text = readText(path);
  const fromFile = parse(text);
  const faults = text.split('\n').flatMap((line, index) => {
    const fault = faultIn(line, fromFile);
    return fault ? `${path}:${index + 1}: ${fault}` : [];
  });
  if (faults.length > 0) throw new SetupError(faults.join('\n'));
  return { ...fromFile, ...process.env };
}

function readText(path: string): string {
  try {
    // A folder of this name is usually Python's virtual environment.
    const isAbsent = statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? true;
    return isAbsent ? '' : decodeTextFile(readFileSync(path));
  } catch (error) {
    throw new SetupError(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

/** The parser passes over what it cannot read, so a setting would silently take its default or lose a part. */
function faultIn(line: string, parsed: Environment): string | undefined {
  const [, name = '', written = ''] = ASSIGNMENT.exec(line) ?? [];
  const meant = SETTING_NAMES.includes(name) ? name : SETTING_NAMES.find((known) => isSlipFor(name, known));
  if (!meant) return undefined;
  const value = parsed[meant];
  if (value === undefined || (name !== meant && value === '')) {
    return `cannot read the setting ${quoted(name)}. Write it as ${meant}=value.`;
  }
  if (name !== meant) return undefined;
  if (value.includes(UNDECODED)) return `${name} is not UTF-8 text. Save the file as UTF-8.`;
  if (/^["'“”„‘’]/.test(value)) return `${name} has a curly or unclosed quote. Use a pair of plain quotes.`;
  if (/^[^"'`#][^#]*(?<!\s)#/.test(written)) {
    return `${name} has a #, which would start a comment. Put the value in quotes.`;
  }
  return undefined;
}

/** The same but for letter case and separators, or for one letter, or for the order of the letters. */
function isSlipFor(name: string, known: string): boolean {
  const bare = (text: string): string => text.toUpperCase().replace(/[_-]/g, '');
  const sorted = (text: string): string => [...bare(text)].sort().join('');
  if (known.length < SHORTEST_GUESSED_NAME) return bare(name) === bare(known);
  return distance(bare(name), bare(known)) <= 1 || sorted(name) === sorted(known);
}
