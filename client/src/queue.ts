import type { UsageReport } from './generated/api.js';

/** A report that waits for the hub. It is plain JSON. */
export interface QueuedReport {
  id: string;
  report: UsageReport;
  /** Set when the report is the settlement of this hold. */
  holdId?: string;
}

/** Where reports wait. Sending one twice is harmless, so a store needs no locks, also between processes. */
export interface ReportQueue {
  /** It must resolve only once the entry is stored. */
  add(entry: QueuedReport): Promise<void>;
  /** The oldest entries, which stay in the queue. */
  peek(limit: number): Promise<QueuedReport[]>;
  remove(ids: string[]): Promise<void>;
}

/** It is lost with its process. When it is full, `track` rejects, and nothing in it is dropped. */
export function memoryQueue(capacity = 100_000): ReportQueue {
  const entries = new Map<string, QueuedReport>();
  return {
    add(entry) {
      if (entries.size >= capacity) return Promise.reject(new Error(`The queue has its ${capacity} reports already.`));
      entries.set(entry.id, entry);
      return Promise.resolve();
    },
    peek(limit) {
      const oldest: QueuedReport[] = [];
      for (const entry of entries.values()) if (oldest.push(entry) === limit) break;
      return Promise.resolve(oldest);
    },
    remove(ids) {
      for (const id of ids) entries.delete(id);
      return Promise.resolve();
    },
  };
}
