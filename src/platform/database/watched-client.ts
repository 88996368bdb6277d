import type { Socket } from 'node:net';
import pg from 'pg';

/** Names a row of `pg_stat_activity`. A process id alone is used again, and a pooler reports one of its own making. */
export const BACKEND_NAME = "pid || '/' || extract(epoch FROM backend_start)";

/** A connection that can tell for how long the server has owed it an answer. Its queries pay nothing for that. */
export class WatchedClient extends pg.Client {
  /** The driver's own flag. It is unset while connecting. */
  declare readonly readyForQuery?: boolean;
  /** Its `BACKEND_NAME`, once that is known. */
  backend?: string;
  isIdleInPool = false;
  /** For how long it has waited without getting a byte. */
  quietMs = 0;
  /** How often in a row the server has said meanwhile that it is not working for this connection. */
  denials = 0;
  private bytesSeen = 0;

  /** Accounts for the time since the last look, and tells whether anything has arrived in it. */
  look(elapsedMs: number): boolean {
    const { bytesRead = 0, writableEnded } = this.connection.stream as Partial<Socket>;
    const hasHeard = bytesRead > 0 && bytesRead !== this.bytesSeen;
    this.bytesSeen = bytesRead;
    if (hasHeard || (this.readyForQuery && !writableEnded)) this.quietMs = this.denials = 0;
    else this.quietMs += elapsedMs;
    return hasHeard;
  }

  /** Runs the statements that set the session up, and learns its name in the same round trip. */
  async begin(sessionSql: string): Promise<void> {
    const sql = `${sessionSql}; SELECT ${BACKEND_NAME} AS name FROM pg_stat_get_activity(pg_backend_pid())`;
    const results = [await this.query<{ name: string }>(sql)].flat();
    this.backend = results.at(-1)?.rows[0]?.name;
  }

  /** Whatever waits on it fails as on any broken connection. */
  sever(): void {
    this.connection.stream.destroy(new Error('Connection terminated, because the database does not answer'));
  }
}
