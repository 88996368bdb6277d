import { randomBytes } from 'node:crypto';
import { PERSONAL } from '../accounts/subject-name.js';
import { isUuid } from '../platform/http/fields.js';

export const LONGEST_SLUG = 60;
const LONGEST_STEM = 48;
const LAST_NUMBER = 9;
const RESERVED = [PERSONAL, 'invitations'];

/** A slug stands where an id does, so it must not look like one, nor like another word that stands there. */
export function isSlug(text: string): boolean {
  const isWellFormed = text.length <= LONGEST_SLUG && /^[a-z0-9]+(-[a-z0-9]+)*$/.test(text);
  return isWellFormed && !isUuid(text) && !RESERVED.includes(text);
}

/** The slugs to try for a name, best first. */
export function slugsFor(name: string): string[] {
  const plain = name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}'’]/gu, '');
  const words = plain.match(/[a-z0-9]+/g) ?? ['org'];
  const stem = words.join('-').slice(0, LONGEST_STEM).replace(/-$/, '');
  const numbered = Array.from({ length: LAST_NUMBER - 1 }, (_, index) => `${stem}-${index + 2}`);
  return [stem, ...numbered, `${stem}-${randomBytes(5).toString('hex')}`].filter(isSlug);
}
