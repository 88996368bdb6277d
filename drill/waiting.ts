import { setTimeout as pause } from 'node:timers/promises';

/** Generous, so that a busy machine is not taken for a fault. */
export const PATIENCE_MS = 120_000;

/** Asks until the answer is truthy. */
export async function until<Value>(what: string, ask: () => Value | Promise<Value>): Promise<NonNullable<Value>> {
  const giveUpAtMs = performance.now() + PATIENCE_MS;
  while (performance.now() < giveUpAtMs) {
    const value = await ask();
    if (value) return value;
    await pause(50);
  }
  throw new Error(`Waited in vain for ${what}`);
}

export function within<Value>(what: string, work: Promise<Value>, limitMs = PATIENCE_MS): Promise<Value> {
  const late = pause(limitMs, undefined, { ref: false }).then(() => {
    throw new Error(`Waited in vain for ${what}`);
  });
  return Promise.race([work, late]);
}
