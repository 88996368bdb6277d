import { closest, distance } from 'fastest-levenshtein';

/** Stands for a byte that is not Unicode. Its code page cannot be known, so a reader refuses a value that has one. */
export const UNDECODED = '\uFFFD';

/** Decodes a file as UTF-16 if it starts like one, else as UTF-8, and makes every line end a line feed. */
export function decodeTextFile(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
}

export function encodingOf([first, second]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** Whether PostgreSQL can store the text: it refuses NUL, and UTF-8 has no form for half a surrogate pair. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && text.isWellFormed();
}

const LONGEST_QUOTE = 60;

/** A caller's text for use in a message: quoted, escaped and of bounded length. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

export function nearest(name: string, known: readonly string[]): string | undefined {
  const bare = (text: string): string => text.slice(0, LONGEST_QUOTE).toLowerCase().replace(/[_-]/g, '');
  const candidates = known.map(bare);
  return known.length === 0 ? undefined : known[candidates.indexOf(closest(bare(name), candidates))];
}

/** The end of a message about an unknown name: the likely one if there is one, or else the choices. */
export function suggestion(name: string, known: readonly string[]): string {
  const likely = nearest(name, known);
  if (likely === undefined) return 'there are none';
  const isClose = distance(name.slice(0, LONGEST_QUOTE).toLowerCase(), likely.toLowerCase()) <= likely.length / 2;
  return isClose ? `did you mean "${likely}"?` : `use one of: ${known.join(', ')}`;
}

/** For Prisma's `contains` and `startsWith`, which would take a caller's % and _ for wildcards. */
export function literally(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&');
}
