import { z } from 'zod';

const LARGEST_BYTES = 8 * 1024;
const DEEPEST = 8;

/** A report's metadata, as JSON text. JSON escapes NUL and broken Unicode, so any of it can be stored. */
export const metadata = z
  .unknown()
  .meta({ type: 'object', description: 'Kept with the report. At most 8 KB, and 8 levels deep.' })
  .transform((value, context) => {
    if (typeof value !== 'object' || Array.isArray(value)) context.addIssue('must be an object');
    else if (isDeeperThan(value, DEEPEST)) context.addIssue(`must be at most ${DEEPEST} levels deep`);
    else {
      const json = JSON.stringify(value);
      if (Buffer.byteLength(json) <= LARGEST_BYTES) return json;
      context.addIssue('must be at most 8 KB');
    }
    return z.NEVER;
  });

function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(inner, levels - 1));
}
