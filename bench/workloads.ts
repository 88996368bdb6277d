import { randomUUID } from 'node:crypto';
import type { Load } from './load.js';

export const ACCOUNTS = 10_000;

export interface Workload extends Load {
  name: string;
  /** The least multiples of the baseline's rate, and of the rate of the hub's empty route. */
  targets: { baseline: number; health: number };
  /** How many charges each request makes. */
  charges: number;
}

export function emailOf(index: number): string {
  return `user${index}@example.com`;
}

function anyEmail(): string {
  return emailOf(Math.floor(Math.random() * ACCOUNTS));
}

function report(userEmail: string): string {
  return JSON.stringify({
    userEmail,
    product: 'talk',
    usageType: 'api_call',
    quantity: 1,
    idempotencyKey: randomUUID(),
  });
}

export const HEALTH: Load = { path: '/health/live' };

export const WORKLOADS: Workload[] = [
  {
    name: 'Reports over 10,000 accounts',
    path: '/api/billing/usage',
    body: () => report(anyEmail()),
    targets: { baseline: 5, health: 0.2 },
    charges: 1,
  },
  {
    name: 'Reports on one account',
    path: '/api/billing/usage',
    body: () => report(emailOf(0)),
    targets: { baseline: 10, health: 0.2 },
    charges: 1,
  },
  {
    name: 'Entitlement checks',
    path: '/api/billing/entitlement',
    body: () => JSON.stringify({ userEmail: anyEmail(), product: 'talk' }),
    targets: { baseline: 2.5, health: 0.35 },
    charges: 0,
  },
];
