import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type Stripe from 'stripe';
import { Config } from '../../platform/config/config.js';
import { invalid, Unavailable } from '../../platform/errors.js';
import { CustomerGone, SpentKey } from '../payment-provider.js';
import { StripeConnection } from './stripe-connection.js';

const TIMEOUT_MS = 8000;
/** The SDK repeats a request that was cut off or got a 5xx, but not one that got a 429. */
const RATE_LIMIT_PAUSES_MS = [100, 250, 500, 1000, 2000];

export class EmailRefused extends Error {}

/** Any other no. It has no `statusCode`, which would pass for a fault in the request of the hub's own caller. */
export class StripeRefusal extends Error {
  readonly code: string | undefined;
  readonly isDecline: boolean;

  constructor(cause: Stripe.errors.StripeError) {
    super(`Stripe refused a request: ${cause.message}`, { cause });
    this.code = cause.code;
    this.isDecline = cause.statusCode === 402;
  }
}

export function noneIfGone(error: unknown): never[] {
  if (error instanceof CustomerGone) return [];
  throw error;
}

/** The SDK is large, and a process that only checks and meters never needs it. */
export async function loadSdk(): Promise<typeof Stripe> {
  return (await import('stripe')).default;
}

/** Makes calls with Stripe's SDK, and turns its failures into the hub's. */
@Injectable()
export class StripeClient {
  private current?: { apiUrl: string; stripe: Stripe };

  constructor(
    private readonly connection: StripeConnection,
    private readonly config: Config,
  ) {}

  /** `request` may run more than once, so a write in it needs an idempotency key. */
  async call<Result>(request: (api: Stripe['v1']) => Promise<Result>): Promise<Result> {
    const Sdk = await loadSdk();
    for (let refusals = 0; ; refusals++) {
      try {
        return await request(this.connect(Sdk).v1);
      } catch (error) {
        const pauseMs = RATE_LIMIT_PAUSES_MS[refusals];
        if (!(error instanceof Sdk.errors.StripeRateLimitError) || pauseMs === undefined) throw translate(Sdk, error);
        // The spread keeps callers that were refused together from returning together.
        await pause(pauseMs * (1 + Math.random() / 2));
      }
    }
  }

  private connect(Sdk: typeof Stripe): Stripe {
    const apiUrl = this.config.settings.STRIPE_API_URL ?? this.connection.apiUrl;
    if (this.current?.apiUrl === apiUrl) return this.current.stripe;
    const { protocol, hostname, port } = new URL(apiUrl);
    const isSecure = protocol === 'https:';
    const stripe = new Sdk(this.connection.secretKey, {
      protocol: isSecure ? 'https' : 'http',
      host: hostname.replace(/^\[|\]$/g, ''),
      port: port || (isSecure ? 443 : 80),
      timeout: TIMEOUT_MS,
      maxNetworkRetries: 2,
      telemetry: false,
      appInfo: { name: 'billing-hub' },
    });
    this.current = { apiUrl, stripe };
    return stripe;
  }
}

function translate({ errors }: typeof Stripe, error: unknown): unknown {
  if (!(error instanceof errors.StripeError)) return error;
  if (error.statusCode === 500 || error instanceof errors.StripeIdempotencyError) return new SpentKey(error);
  if (error instanceof errors.StripeAuthenticationError || error instanceof errors.StripePermissionError) {
    return new Unavailable("Stripe does not accept the hub's STRIPE_SECRET_KEY for this call.", error);
  }
  const passing = [errors.StripeConnectionError, errors.StripeRateLimitError, errors.StripeAPIError];
  // A gateway's 5xx lacks the form of Stripe's errors, and the SDK gives it another class.
  if ((error.statusCode ?? 0) > 500 || passing.some((type): boolean => error instanceof type)) {
    return new Unavailable('Stripe is away or busy. Try again shortly.', error);
  }
  if (error.code === 'resource_missing' && (error.param === 'customer' || error.message.includes('No such customer')))
    return new CustomerGone(error.message);
  if (error.code === 'email_invalid') return new EmailRefused(error.message);
  if (error.code === 'amount_too_small') return invalid('amount', 'is less than the smallest that Stripe charges');
  if (error.code === 'amount_too_large') return invalid('amount', 'is more than the largest that Stripe charges');
  if (
    error.param?.startsWith('discounts') ||
    error.code?.startsWith('promotion_code') ||
    error.code === 'coupon_expired'
  ) {
    return invalid('promoCode', 'cannot be used for this purchase');
  }
  return new StripeRefusal(error);
}
