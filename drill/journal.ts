// What callers asked for, and what they were told. Nothing in it comes from the hub's database.
import type { Meter } from './catalog.js';

/** `unknown` is a 503 or no answer, which the caller did not follow up. The hub may then have done it once. */
export type Told = 'done' | 'refused' | 'unknown';

export interface Receipt {
  newUsage: number;
  chargedCredits: number;
}

interface Entry {
  id: string;
  email: string;
  told: Told;
}

/** A report, an item of a batch, or the settlement of a hold. Its id goes into the report's metadata. */
export interface Usage extends Entry {
  meter: Meter;
  quantity: number;
  /** A stored batch is accepted without one. */
  receipt?: Receipt;
}

export interface Hold extends Entry {
  /** No two are the same, so a hold whose answer was lost can be found by it. */
  quantity: number;
  holdId?: string;
  settlement?: Usage;
  release?: Told;
}

/** Its id is the grant's reason. */
export interface Grant extends Entry {
  amount: number;
}

/** `told` is about the payment. */
export interface Deposit extends Entry {
  amount: number;
  sessionId: string;
}

export class Journal {
  /** Their credits come from auto-reload alone, after a first deposit. */
  readonly reloaders: string[] = [];
  readonly others: string[] = [];
  readonly usages: Usage[] = [];
  readonly holds: Hold[] = [];
  readonly grants: Grant[] = [];
  readonly deposits: Deposit[] = [];
  /** How single requests ended. `foundDone` are retries which learnt that an earlier try had been recorded. */
  readonly requests = { sent: 0, cut: 0, unavailable: 0, foundDone: 0 };

  get emails(): string[] {
    return [...this.reloaders, ...this.others];
  }
}
