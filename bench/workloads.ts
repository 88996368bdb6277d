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

/** Each user owns one organisation. */
export function orgIdOf(index: number): string {
  return `00000000-0000-4000-8000-${String(index).padStart(12, '0')}`;
}

function anyIndex(): number {
  return Math.floor(Math.random() * ACCOUNTS);
}

function anyEmail(): string {
  return emailOf(anyIndex());
}

export function report(userEmail: string, orgId?: string): string {
  return JSON.stringify({
    userEmail,
    orgId,
    product: 'talk',
    usageType: 'api_call',
    quantity: 1,
    idempotencyKey: randomUUID(),
  });
}

const BATCH_SIZE = 1000;

/** Each is a thousand requests' worth, so four at a time keep the hub busy. */
export const BATCHES = {
  name: 'Reports in batches of 1,000',
  path: '/api/billing/usage/batch',
  body: (): string => `{"events":[${Array.from({ length: BATCH_SIZE }, () => report(anyEmail())).join()}]}`,
  connections: 4,
  size: BATCH_SIZE,
  /** The least multiple of the rate of single reports. */
  target: 3,
};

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
    name: 'Reports over 10,000 organisations',
    path: '/api/billing/usage',
    body: (index = anyIndex()) => report(emailOf(index), orgIdOf(index)),
    targets: { baseline: 5, health: 0.2 },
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
