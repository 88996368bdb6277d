import type { Prisma } from '../../generated/prisma/client.js';

/** Prisma's JSON type refuses an interface, for want of an index signature. */
export function asJson(value: object): Prisma.InputJsonObject {
  return value;
}
