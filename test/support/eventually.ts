import { setTimeout as pause } from 'node:timers/promises';

const GIVE_UP_MS = 60_000;

/** Repeats a check until it stops throwing, for what another process does in its own time. */
export async function eventually(check) {
  const giveUpAtMs = Date.now() + GIVE_UP_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > giveUpAtMs) throw error;
      await pause(50);
    }
  }
}
