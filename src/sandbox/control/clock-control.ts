import { Injectable } from '@nestjs/common';
import { Clock, DAY_MS, isoTime, MINUTE_MS } from '../../platform/clock.js';
import type { Config } from '../../platform/config/config.js';
import { Broadcast } from '../../platform/database/broadcast.js';
import { Database } from '../../platform/database/database.js';
import { Mutex } from '../../platform/database/mutex.js';
import { invalid, Unavailable } from '../../platform/errors.js';
import { DueWork } from '../../platform/jobs/due-work.js';

const TOPIC = 'sandbox_clock';
const STORED_AS = 'sandbox_clock_ahead_ms';
const SETTLE_TIMEOUT_MS = 60_000;
export const LONGEST_MOVE_DAYS = 36_500;
/** The clock runs on after a move, so a time that it was just moved to is already a little behind it. */
const TOLERATED_PAST_MS = MINUTE_MS;

/** SANDBOX_START counts only on a database without accounts, whose clock has never been set. */
export async function startClock(database: Database, clock: Clock, config: Config): Promise<void> {
  const { SANDBOX_START } = config.settings;
  const { account, hubValue } = database.prisma;
  if (SANDBOX_START && !(await account.findFirst())) {
    const value = String(SANDBOX_START.getTime() - Date.now());
    await hubValue.createMany({ data: { name: STORED_AS, value }, skipDuplicates: true });
  }
  await restoreClock(database, clock);
}

/** Sets this process's clock to where the sandbox's stands. */
async function restoreClock(database: Database, clock: Clock): Promise<void> {
  const stored = await database.prisma.hubValue.findUnique({ where: { name: STORED_AS } });
  clock.runAhead(Number(stored?.value ?? 0));
}

@Injectable()
export class ClockControl {
  constructor(
    private readonly clock: Clock,
    private readonly database: Database,
    private readonly broadcast: Broadcast,
    private readonly dueWork: DueWork,
    private readonly mutex: Mutex,
  ) {
    broadcast.on(TOPIC, () => restoreClock(database, clock));
  }

  moveTo(target: Date): Promise<Date> {
    return this.move((nowMs) => {
      const distanceMs = target.getTime() - nowMs;
      if (distanceMs < -TOLERATED_PAST_MS) {
        throw invalid('to', `must not be before ${isoTime(nowMs)}, because the clock only moves forward`);
      }
      if (distanceMs > LONGEST_MOVE_DAYS * DAY_MS) throw invalid('to', 'must be at most 100 years ahead');
      return target.getTime();
    });
  }

  advance(distanceMs: number): Promise<Date> {
    return this.move((nowMs) => nowMs + distanceMs);
  }

  async settle(): Promise<Date> {
    const unfinished = await this.dueWork.settle(SETTLE_TIMEOUT_MS);
    if (unfinished.length === 0) return this.clock.now();
    throw new Unavailable(`Work is still due after a minute (${unfinished.join(', ')}). Is a worker running?`);
  }

  /** Stops at each moment when something falls due, so that the work sees the time at which it would really run. */
  private move(targetFrom: (nowMs: number) => number): Promise<Date> {
    return this.mutex.run(TOPIC, async () => {
      await restoreClock(this.database, this.clock);
      const targetMs = targetFrom(this.clock.nowMs());
      await this.settle();
      while (this.clock.nowMs() < targetMs) {
        const nextDueMs = (await this.dueWork.nextDueAt())?.getTime() ?? targetMs;
        await this.jumpTo(Math.min(nextDueMs, targetMs));
        await this.settle();
      }
      // The clock may have run past the target by itself, with something falling due on the way.
      return this.settle();
    });
  }

  private async jumpTo(timeMs: number): Promise<void> {
    if (timeMs <= this.clock.nowMs()) return;
    const value = String(timeMs - Date.now());
    const name = STORED_AS;
    await this.database.prisma.hubValue.upsert({ where: { name }, create: { name, value }, update: { value } });
    await this.broadcast.announce(TOPIC);
  }
}
