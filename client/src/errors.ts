import type { Refusal } from './generated/api.js';

export type RefusalCode = Refusal['error'];
export type RefusalOf<Code extends RefusalCode> = Extract<Refusal, { error: Code }>;

/** The hub's no, or its absence. The fields of the hub's answer are also set on the error itself. */
export class BillingError extends Error {
  override readonly name = 'BillingError';
  readonly code: RefusalCode;
  /** Set when `track` rejects although it has kept the report, which must then not be tracked again. */
  declare queued?: true;
  /** Set when what answers at `baseUrl` is not the hub. */
  declare wrongUrl?: true;

  constructor(
    /** 0 when no answer came. */
    readonly status: number,
    readonly body: Refusal,
    options?: ErrorOptions,
  ) {
    super(body.message, options);
    Object.assign(this, body);
    this.code = body.error;
  }
}

/** It also recognises an error from the package's other module format, which `instanceof` would not. */
export function isRefusal<Code extends RefusalCode = RefusalCode>(
  error: unknown,
  code?: Code,
): error is BillingError & RefusalOf<Code> {
  return (
    error instanceof Error &&
    error.name === 'BillingError' &&
    (code === undefined || (error as BillingError).code === code)
  );
}

export function unavailable(message: string, status = 0, cause?: unknown): BillingError {
  return new BillingError(status, { error: 'service_unavailable', message, fallback: 'allow' }, { cause });
}

/** Whether the same request may succeed later. */
export function isOutage(error: unknown): boolean {
  return isRefusal(error) && (error.code === 'service_unavailable' || error.status === 429 || error.status >= 500);
}

/** Whether the fault is in `apiKey` or `baseUrl`, and not in the request. */
export function isWrongSetup(error: unknown): boolean {
  if (isRefusal(error, 'not_found')) return error.wrongUrl ?? error.message.includes('no such route');
  return isRefusal(error, 'unauthorized') || (isRefusal(error, 'forbidden') && error.product !== undefined);
}
