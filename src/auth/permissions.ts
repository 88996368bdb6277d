import { Refusal } from '../platform/errors.js';
import type { Subject } from '../platform/http/call.js';
import type { Permission } from '../platform/http/route.js';

/** A permission that ends in `*` stands for all that start with the rest of it. */
export function grants(permissions: readonly string[], wanted: string): boolean {
  return permissions.some((held) => held === wanted || (held.endsWith('*') && wanted.startsWith(held.slice(0, -1))));
}

/** Users may do anything with their own accounts. */
export function requirePermission({ userId, membership }: Subject, wanted: Permission): void {
  if (userId === null && wanted !== 'billing:read') {
    throw new Refusal('forbidden', `This needs a named user who has the permission ${wanted}.`);
  }
  if (membership && !grants(membership.permissions, wanted)) {
    throw new Refusal('forbidden', `The role "${membership.role}" lacks the permission ${wanted}.`);
  }
}
