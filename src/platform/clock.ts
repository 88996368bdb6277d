export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/**
 * The billing clock: periods, expiry, retries and every stored time read it. The sandbox moves it forward.
 * Token expiry, signatures, leases and rate limits read the wall clock instead.
 */
export class Clock {
  private aheadMs?: number;

  nowMs(): number {
    return Date.now() + (this.aheadMs ?? 0);
  }

  now(): Date {
    return new Date(this.nowMs());
  }

  after(delayMs: number): Date {
    return new Date(this.nowMs() + delayMs);
  }

  /** Runs the clock this far ahead of the wall clock. Only the first call can set it back. */
  runAhead(aheadMs: number): void {
    this.aheadMs = Math.max(this.aheadMs ?? aheadMs, aheadMs);
  }
}

/** ISO 8601 in UTC, without a fraction when the time falls on a whole second. */
export function isoTime(time: Date | number): string {
  return new Date(time).toISOString().replace('.000Z', 'Z');
}

export function isoTimeOrNull(time: Date | number | null | undefined): string | null {
  return time == null ? null : isoTime(time);
}
