import { setTimeout as pause } from 'node:timers/promises';
import { SECOND_MS, type Clock } from './clock.js';

/** Holds a loop to a rate. A second's worth may be spent at once, so a short loop never waits. */
export class Pacer {
  private paidUntilMs = 0;

  constructor(
    private readonly perSecond: number,
    private readonly clock: Clock,
  ) {}

  async spend(count: number): Promise<void> {
    const nowMs = this.clock.nowMs();
    this.paidUntilMs = Math.max(this.paidUntilMs, nowMs) + (count * SECOND_MS) / this.perSecond;
    const waitMs = this.paidUntilMs - SECOND_MS - nowMs;
    if (waitMs > 0) await pause(waitMs);
  }
}
