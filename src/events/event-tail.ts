import type { Event } from '../generated/prisma/client.js';
import { MINUTE_MS } from '../platform/clock.js';
import type { Database } from '../platform/database/database.js';

/** Longer than any transaction may last. */
const LATE_COMMIT_MS = MINUTE_MS;

/** Reads the events that are committed after it opens, each once, without marking them. */
export class EventTail {
  /** When each position above `floor` was read. An event can commit after one with a higher position. */
  private readonly seenAtMs = new Map<bigint, number>();

  private constructor(
    private readonly database: Database,
    private floor: bigint,
  ) {}

  static async open(database: Database): Promise<EventTail> {
    const { _max: last } = await database.prisma.event.aggregate({ _max: { position: true } });
    return new EventTail(database, last.position ?? 0n);
  }

  async next(): Promise<Event[]> {
    const { event } = this.database.prisma;
    const startedAtMs = Date.now();
    const recent = await event.findMany({ where: { position: { gt: this.floor } }, select: { position: true } });
    const unseen = recent.map(({ position }) => position).filter((position) => !this.seenAtMs.has(position));
    const events = await event.findMany({ where: { position: { in: unseen } }, orderBy: { position: 'asc' } });
    for (const { position } of events) this.seenAtMs.set(position, Date.now());
    for (const [position, atMs] of this.seenAtMs) {
      if (startedAtMs - atMs < LATE_COMMIT_MS) break;
      if (position > this.floor) this.floor = position;
      this.seenAtMs.delete(position);
    }
    return events;
  }
}
