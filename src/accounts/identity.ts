// Decides which user a request means. Users are never merged.
import type { SubjectName } from '../platform/http/call.js';

export interface KnownUser {
  id: string;
  email: string | null;
  externalId: string | null;
  clashingEmail: string | null;
}

/** The users that the two halves of a name lead to. */
export interface Candidates {
  byExternalId: KnownUser | null;
  byEmail: KnownUser | null;
}

export type UserChange = Partial<Omit<KnownUser, 'id'>>;

type IdentityStep =
  | { action: 'serve'; user: KnownUser }
  | { action: 'update'; user: KnownUser; change: UserChange }
  | { action: 'create' }
  | { action: 'conflict' };

export function identityStep({ email, externalId }: SubjectName, { byExternalId, byEmail }: Candidates): IdentityStep {
  if (byExternalId) {
    const user = byExternalId;
    if (email === undefined || email === user.email) return { action: 'serve', user };
    if (!byEmail) return { action: 'update', user, change: { email, clashingEmail: null } };
    if (user.clashingEmail === email) return { action: 'serve', user };
    return { action: 'update', user, change: { clashingEmail: email } };
  }
  if (!byEmail) return { action: 'create' };
  if (externalId === undefined) return { action: 'serve', user: byEmail };
  if (byEmail.externalId === null) return { action: 'update', user: byEmail, change: { externalId } };
  return { action: 'conflict' };
}
