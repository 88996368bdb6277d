import type { Decline } from './test-cards.js';

interface StripeErrorDetail {
  type: 'api_error' | 'card_error' | 'idempotency_error' | 'invalid_request_error';
  message: string;
  code?: string;
  decline_code?: string;
  param?: string;
  payment_intent?: object;
}

/** A refusal in Stripe's form. Throwing it undoes whatever the request had changed, and returning it keeps that. */
export class StripeError extends Error {
  constructor(
    readonly status: number,
    readonly detail: StripeErrorDetail,
  ) {
    super(detail.message);
  }
}

export function badRequest(message: string, param?: string, code?: string): StripeError {
  return new StripeError(400, { type: 'invalid_request_error', message, param, code });
}

export function cardError({ code, decline_code, message }: Decline, intent?: object): StripeError {
  return new StripeError(402, { type: 'card_error', code, decline_code, message, payment_intent: intent });
}

/** An id in the path is a 404, and one in a parameter a 400. */
export function noSuch(type: string, id: string, param?: string): StripeError {
  return new StripeError(param ? 400 : 404, {
    type: 'invalid_request_error',
    code: 'resource_missing',
    message: `No such ${type}: '${id.slice(0, 255)}'`,
    param: param ?? 'id',
  });
}
