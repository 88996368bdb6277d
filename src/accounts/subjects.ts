import { Injectable } from '@nestjs/common';
import { freshDeadline } from '../platform/batcher.js';
import { Database } from '../platform/database/database.js';
import { invalid, notFound, Refusal } from '../platform/errors.js';
import type { Subject, SubjectName } from '../platform/http/call.js';
import { identityStep } from './identity.js';
import { namesUser, PERSONAL } from './subject-name.js';
import { SubjectStore, type FoundSubject } from './subject.store.js';
import { Users } from './users.js';

/** Creating, then attaching, then serving takes three, and each lost race one more. */
const MOST_LOOKUPS = 6;

/** Finds the account that a request is about. */
@Injectable()
export class Subjects {
  constructor(
    private readonly store: SubjectStore,
    private readonly users: Users,
    private readonly database: Database,
  ) {}

  /** An unknown user is created, and a known one brought up to date. */
  async resolve(name: SubjectName, deadlineMs = freshDeadline()): Promise<Subject> {
    if (!namesUser(name)) return this.organisationAlone(name, deadlineMs);
    for (let lookups = 0; lookups < MOST_LOOKUPS; lookups++) {
      const found = await this.store.find(name, deadlineMs);
      const step = identityStep(name, found);
      if (step.action === 'serve') return subjectOf(step.user.id, name, found);
      if (step.action === 'conflict') {
        throw new Refusal('identity_conflict', 'This email belongs to a user with another userId.');
      }
      // Otherwise any product's key could give its holder's sign-in the rights of an operator.
      const keyAttaches = step.action === 'update' && step.change.externalId && !name.isSignedIn;
      if (keyAttaches && (await this.users.isAdmin(step.user.id, deadlineMs)))
        return subjectOf(step.user.id, name, found);
      if (step.action === 'create') await this.users.create(name, deadlineMs);
      else await this.users.update(step.user, step.change, deadlineMs);
      // A known userId is served whichever email has won, so requests that disagree do not chase each other.
      if (found.byExternalId) return subjectOf(found.byExternalId.id, name, found);
    }
    throw new Refusal('identity_conflict', 'Other requests keep changing who has this email.');
  }

  /** For operators. The account of an erased user or a deleted organisation is not found. */
  async byAccountId(id: string, name: SubjectName): Promise<Subject> {
    if (namesUser(name) || name.orgId !== undefined) {
      throw invalid('accountId', 'must not come with userEmail, userId or orgId');
    }
    const found = await this.database.prisma.account.findUnique({ where: { id }, select: { user: true, org: true } });
    if (!found || (found.user?.erasedAt ?? found.org?.deletedAt)) throw notFound('account');
    return { accountId: id, userId: found.user?.id ?? null, membership: null };
  }

  private async organisationAlone(name: SubjectName, deadlineMs: number): Promise<Subject> {
    if (name.orgId === undefined || name.orgId === PERSONAL) {
      throw invalid('userEmail', 'or userId is required, here or in the header X-User-Email or X-User-Id');
    }
    const { orgId } = await this.store.find(name, deadlineMs);
    if (!orgId) throw notFound('organisation');
    return { accountId: orgId, userId: null, membership: null };
  }
}

function subjectOf(userId: string, name: SubjectName, { orgId, membership }: FoundSubject): Subject {
  if (orgId && membership) return { accountId: orgId, userId, membership };
  if (name.orgId === undefined || name.orgId === PERSONAL) return { accountId: userId, userId, membership: null };
  throw orgId ? new Refusal('forbidden', 'The user is not a member of this organisation.') : notFound('organisation');
}
