// Keeps a broken database connection from ending the process.
import { EventEmitter } from 'node:events';
import pg from 'pg';

/**
 * The driver emits `error` on a connection that breaks, and Node throws an `error` that has no listener. BullMQ makes its
 * own connections, and leaves them without one while it migrates, just after they open, and while they close. Nothing is
 * lost by ignoring the event, because each query on that connection fails too.
 */
export function ignoreUnheardConnectionErrors(): void {
  pg.Client.prototype.emit = function (this: pg.Client, event: string | symbol, ...details: unknown[]): boolean {
    if (event === 'error' && this.listenerCount(event) === 0) return false;
    return EventEmitter.prototype.emit.call(this, event, ...details);
  };
}
