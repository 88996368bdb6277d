import type { Checked } from './checks.js';
import type { BillingClient } from './client.js';
import type { Feature, Plan, Product, UsageType } from './names.js';
import type { Subject } from './types.js';

/** The part of Node's and Express's response that a guard uses. */
interface NodeResponse {
  statusCode: number;
  setHeader(name: string, value: string): unknown;
  end(body: string): unknown;
}

export interface Guard<Incoming> {
  /** Wraps a handler that takes a `Request` and gives a `Response`. */
  <Rest extends unknown[]>(
    handler: (request: Incoming, ...rest: Rest) => Response | Promise<Response>,
  ): (request: Incoming, ...rest: Rest) => Promise<Response>;
  /** As Express-style middleware. */
  (request: Incoming, response: NodeResponse, next: (error?: unknown) => void): void;
}

export interface GuardOptions {
  /** Ask the hub even if the client's cache has an answer. */
  live?: boolean;
}

export interface Guards<Incoming, Own extends Product> {
  requireFeature(feature: Feature<Own>, options?: GuardOptions): Guard<Incoming>;
  /** That plan, or one of a higher rank. */
  requirePlan(plan: Plan, options?: GuardOptions): Guard<Incoming>;
  /** That a report of `quantity`, or of 1, would be accepted. It consumes nothing. */
  requireUnderLimit(usageType: UsageType<Own>, options?: GuardOptions & { quantity?: number }): Guard<Incoming>;
}

interface Rejection {
  status: number;
  body: object;
}

type Maybe<Value> = Value | null | undefined;

/** `subjectOf` gives the signed-in user of a request. Without one, a guard answers 401. */
export function createGuards<Own extends Product, Incoming = Request>(
  billing: BillingClient<Own>,
  subjectOf: (request: Incoming) => Maybe<Subject> | Promise<Maybe<Subject>>,
): Guards<Incoming, Own> {
  const guard = (question: object): Guard<Incoming> =>
    inBothStyles(async (request) => {
      const { userEmail, userId, orgId } = (await subjectOf(request)) ?? {};
      if (!userEmail && !userId && !orgId)
        return { status: 401, body: { error: 'unauthorized', message: 'Sign in first.' } };
      const answer = await billing.check({ userEmail, userId, orgId, ...question });
      return answer.allowed ? undefined : rejectionOf(answer);
    });
  return {
    requireFeature: (feature, options) => guard({ feature, ...options }),
    requirePlan: (minPlan, options) => guard({ minPlan, ...options }),
    requireUnderLimit: (usageType, options) => guard({ usageType, ...options }),
  };
}

function inBothStyles<Incoming>(judge: (request: Incoming) => Promise<Rejection | undefined>): Guard<Incoming> {
  type Handler = (request: Incoming, ...rest: unknown[]) => Response | Promise<Response>;
  return ((first: Incoming | Handler, response?: NodeResponse, next?: (error?: unknown) => void) => {
    if (!response || !next) {
      return async (request: Incoming, ...rest: unknown[]) => {
        const rejection = await judge(request);
        return rejection
          ? Response.json(rejection.body, { status: rejection.status })
          : (first as Handler)(request, ...rest);
      };
    }
    judge(first as Incoming).then((rejection) => {
      if (!rejection) return next();
      response.statusCode = rejection.status;
      response.setHeader('content-type', 'application/json');
      response.end(JSON.stringify(rejection.body));
    }, next);
  }) as Guard<Incoming>;
}

const REFUSALS: Partial<Record<string, string>> = {
  limit_exceeded: "This would pass your plan's limit.",
  insufficient_credits: 'This needs more credits than you have.',
  spend_cap_reached: 'This would pass your spend cap.',
};

/** The body that the hub itself would give. */
function rejectionOf({ reason, requiredPlan, requiredAmount, upgradeUrl, creditsUrl, credits }: Checked): Rejection {
  if (reason === 'service_unavailable')
    return { status: 503, body: { error: reason, message: 'Billing is away. Try again shortly.' } };
  const message = REFUSALS[reason ?? ''];
  const body = {
    error: message ? reason : 'subscription_required',
    message: message ?? 'Your plan does not include this.',
    reason,
    requiredPlan,
    upgradeUrl,
  };
  return {
    status: 402,
    body:
      requiredAmount === undefined ? body : { ...body, creditsUrl, currentBalance: credits.balance, requiredAmount },
  };
}
