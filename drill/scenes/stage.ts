import { PRODUCT } from '../catalog.js';
import type { Findings } from '../findings.js';
import type { Random } from '../random.js';
import type { Request, Rig } from '../rig/rig.js';

export interface Stage {
  rig: Rig;
  random: Random;
  findings: Findings;
  form: 'full' | 'short';
}

/** The longest that a caller should wait for a 503. */
export const PROMISED_MS = 2000;

export function pingOf(userEmail: string): object {
  return { userEmail, product: PRODUCT, usageType: 'pings', quantity: 1 };
}

export function report(userEmail: string): Request {
  return { path: '/api/billing/usage', body: pingOf(userEmail) };
}

export function check(userEmail: string): Request {
  return { path: '/api/billing/entitlement', body: { userEmail, product: PRODUCT } };
}

export function deposit(userEmail: string): Request {
  return { path: '/api/billing/credits/add', body: { userEmail, amount: 10, returnUrl: 'http://127.0.0.1/paid' } };
}

/** Pays a checkout in the sandbox. */
export function payment(checkoutUrl: string): Request {
  return { path: new URL(checkoutUrl).pathname, body: { card: '4242424242424242' } };
}

export async function timed<Result>(work: Promise<Result>): Promise<{ result: Result; ms: number }> {
  const startMs = performance.now();
  return { result: await work, ms: Math.round(performance.now() - startMs) };
}

export function percentile(values: number[], percent: number): number {
  return Math.round(values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1] ?? 0);
}
