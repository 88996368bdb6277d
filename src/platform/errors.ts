export const ERROR_STATUS = {
  invalid_request: 400,
  unauthorized: 401,
  subscription_required: 402,
  insufficient_credits: 402,
  limit_exceeded: 402,
  spend_cap_reached: 402,
  payment_failed: 402,
  forbidden: 403,
  not_found: 404,
  idempotency_conflict: 409,
  identity_conflict: 409,
  already_subscribed: 409,
  conflict: 409,
  rate_limited: 429,
  internal_error: 500,
  service_unavailable: 503,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

interface ErrorBody {
  error: ErrorCode;
  message: string;
  [field: string]: unknown;
}

export interface FieldFault {
  field: string;
  message: string;
}

/** The hub's "no" to a request, with a stable code. `http/error.filter.ts` turns it into a response. */
export class Refusal extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly fields: Record<string, unknown> = {},
    readonly status: number = ERROR_STATUS[code],
  ) {
    super(message);
  }

  toBody(): ErrorBody {
    return { error: this.code, message: this.message, ...this.fields };
  }
}

export class InvalidRequest extends Refusal {
  constructor(details: FieldFault[], status: 400 | 413 | 415 = 400) {
    super(
      'invalid_request',
      details.map(({ field, message }) => `${field} ${message}`).join('; '),
      { details },
      status,
    );
  }
}

/** `message` continues a sentence that starts with the field's name. */
export function invalid(field: string, message: string): InvalidRequest {
  return new InvalidRequest([{ field, message }]);
}

export function notFound(what: string): Refusal {
  return new Refusal('not_found', `There is no such ${what}.`);
}

export class Unavailable extends Refusal {
  constructor(message: string, cause?: unknown) {
    super('service_unavailable', message, { fallback: 'allow' });
    this.cause = cause;
  }
}

export function overloaded(): Unavailable {
  return new Unavailable('The hub is overloaded. Try again shortly.');
}

/** A fault in how the hub is set up. The CLI prints its message alone, without a stack. */
export class SetupError extends Error {}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('; ');
  return error instanceof Error ? error.message : String(error);
}
