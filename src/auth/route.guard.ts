import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Subjects } from '../accounts/subjects.js';
import { freshDeadline } from '../platform/batcher.js';
import { Refusal } from '../platform/errors.js';
import type { Caller, RouteCall } from '../platform/http/call.js';
import { specOf, type RouteSpec } from '../platform/http/route.js';
import { ownName } from './browser-callers.js';
import { Callers } from './callers.js';
import { KnownAdmins } from './known-admins.js';
import { requirePermission } from './permissions.js';
import { RateLimits } from './rate-limits.js';
import { readInput } from './request-input.js';

/** Enforces each route's declaration, in this order: the caller, the input, the subject, the rate limit. */
@Injectable()
export class RouteGuard implements CanActivate {
  constructor(
    private readonly callers: Callers,
    private readonly knownAdmins: KnownAdmins,
    private readonly subjects: Subjects,
    private readonly rateLimits: RateLimits,
  ) {}

  canActivate(context: ExecutionContext): true | Promise<true> {
    const spec = specOf(context.getHandler());
    if (!spec) throw new Error(`${context.getClass().name} has a route that does not declare who may call it`);
    if (spec.access === 'public' && spec.rawInput) return true;
    return this.admit(context.getArgByIndex<FastifyRequest>(0), spec);
  }

  private async admit(request: FastifyRequest, spec: RouteSpec): Promise<true> {
    const deadlineMs = freshDeadline();
    const call: Partial<RouteCall> = (request.call = { deadlineMs });
    if (spec.access !== 'public') {
      call.caller = await (spec.outlastsDatabase ? this.knownAdmins : this.callers).identify(request, deadlineMs);
      requireAccess(call.caller, spec);
    }
    if (spec.rawInput) return true;

    const { input, subjectName } = readInput(request, spec);
    call.input = input;
    call.subjectName = subjectName;
    if (!spec.subject || spec.subject === 'named') return true;

    if (spec.access === 'admin') {
      const { accountId } = input as { accountId?: string };
      call.subject = await (accountId
        ? this.subjects.byAccountId(accountId, subjectName)
        : this.subjects.resolve(subjectName, deadlineMs));
      return true;
    }
    const browser = call.caller?.kind === 'browser' ? call.caller : undefined;
    call.subject = await this.subjects.resolve(browser ? ownName(browser, subjectName) : subjectName, deadlineMs);
    // An email can pass to another user between the two lookups.
    if (browser?.user && call.subject.userId !== browser.id) throw new Refusal('unauthorized', 'Sign in again.');
    if (spec.subject.permission) requirePermission(call.subject, spec.subject.permission);
    await this.rateLimits.spend(spec.subject.rateLimit ?? 'other', call.subject);
    return true;
  }
}

function requireAccess(caller: Caller, { access }: RouteSpec): void {
  if (access === 'admin' && !caller.isAdmin)
    throw new Refusal('forbidden', 'This needs an admin key or an admin user.');
  if (access === 'backend' && caller.kind !== 'key') throw new Refusal('forbidden', 'This needs an API key.');
}
