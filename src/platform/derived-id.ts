import { hash } from 'node:crypto';

/** A UUID that is the same for the same parts, so that a repeated request finds what its first try made. */
export function derivedId(...parts: string[]): string {
  const digits = hash('sha256', JSON.stringify(parts));
  return digits.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}
