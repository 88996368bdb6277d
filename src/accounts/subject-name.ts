import { invalid } from '../platform/errors.js';
import type { SubjectName } from '../platform/http/call.js';
import { email, optional, text, uuid } from '../platform/http/fields.js';

/** The `orgId` that picks the user's own account. */
export const PERSONAL = 'personal';

/** For the body or query of any route that is about one account. */
export const subjectFields = {
  userEmail: optional(email).describe('The user, by email. The X-User-Email header does the same.'),
  userId: optional(text(255)).describe("The user, by the sign-in provider's `sub`. Or the X-User-Id header."),
  orgId: optional(text(255).transform((id) => id.toLowerCase())).describe(
    'An organisation\'s id, or "personal". If left out, the user\'s default account applies. Or the X-Org-Id header.',
  ),
};

/** An operator may also name the account itself, which no change of an email can redirect. */
export const operatorSubjectFields = {
  ...subjectFields,
  accountId: optional(uuid).describe("The hub's id of a user or an organisation, in place of the other three."),
};

export interface SubjectFields {
  userEmail?: string;
  userId?: string;
  orgId?: string;
}

/** Adds what one part of a request says to what the others have said. They must not disagree. */
export function joinSubject(name: SubjectName, { userEmail, userId, orgId }: SubjectFields): SubjectName {
  return {
    email: agreed('userEmail', name.email, userEmail),
    externalId: agreed('userId', name.externalId, userId),
    orgId: agreed('orgId', name.orgId, orgId),
  };
}

function agreed(field: string, first: string | undefined, second: string | undefined): string | undefined {
  if (first === undefined || second === undefined || first === second) return first ?? second;
  throw invalid(field, 'differs between the headers, the query and the body');
}

export function namesUser(name: SubjectName): boolean {
  return name.email !== undefined || name.externalId !== undefined;
}

export function subjectKey({ email, externalId, orgId }: SubjectName): string {
  return JSON.stringify([email, externalId, orgId]);
}
