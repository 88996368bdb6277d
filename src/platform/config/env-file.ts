import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { SetupError } from '../errors.js';
import { decodeTextFile, nearest, quoted } from '../text.js';
import { SETTING_NAMES } from './settings.js';

export type Environment = Record<string, string | undefined>;

/** The process's environment over the settings in `.env`, if that file exists. */
export function readEnvironment(path = '.env'): Environment {
  if (!existsSync(path)) return process.env;
  const text = decodeTextFile(readFileSync(path));
  const fromFile = parse(text);
  rejectUnreadSettings(path, text, fromFile);
  return { ...fromFile, ...process.env };
}

/** The parser passes over lines that it cannot read. A setting lost that way would silently take its default. */
function rejectUnreadSettings(path: string, text: string, parsed: Environment): void {
  const bare = (name: string): string => name.toUpperCase().replace(/[_-]/g, '');
  text.split('\n').forEach((line, index) => {
    const name = /^\s*(?:(?:export|set)\s+)?([\w-]+)/i.exec(line)?.[1];
    const meant = name && nearest(name, SETTING_NAMES);
    if (!name || !meant || bare(name) !== bare(meant) || meant in parsed) return;
    throw new SetupError(`${path}:${index + 1}: cannot read the setting ${quoted(name)}. Write it as ${meant}=value.`);
  });
}
