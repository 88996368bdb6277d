import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { EmbeddedPostgres } from '#hub/platform/database/embedded-postgres';
import { until } from '../waiting.js';

/** A server with its default, durable settings. To the hubs it is an external one. It starts again after a kill. */
export class Postgres {
  private frozen: number[] = [];

  private constructor(
    private readonly server: EmbeddedPostgres,
    private readonly folder: string,
  ) {}

  static async start(folder: string): Promise<Postgres> {
    return new Postgres(await EmbeddedPostgres.open(folder), folder);
  }

  get url(): string {
    return this.server.url;
  }

  async rows<Row extends object>(sql: string, values: unknown[] = []): Promise<Row[]> {
    const client = new pg.Client({ connectionString: this.url }).on('error', () => undefined);
    try {
      await client.connect();
      return (await client.query<Row>(sql, values)).rows;
    } finally {
      await client.end();
    }
  }

  /** Stops the server and all its processes where they are. The server goes first, so that it forks no more. */
  freeze(): void {
    const server = Number(readFileSync(join(this.folder, 'postgres', 'postmaster.pid'), 'utf8').split('\n')[0]);
    signal([server], 'SIGSTOP');
    this.frozen = [server, ...childrenOf(server)];
    signal(this.frozen, 'SIGSTOP');
  }

  thaw(): void {
    signal(this.frozen.splice(0), 'SIGCONT');
  }

  /** All its processes are dead before this returns. It resolves when the server has recovered. */
  async kill(): Promise<void> {
    this.freeze();
    signal(this.frozen.splice(0), 'SIGKILL');
    await until('PostgreSQL to recover', () => this.rows('SELECT').catch(() => undefined));
  }

  close(): Promise<void> {
    this.thaw();
    return this.server.close();
  }
}

function childrenOf(parent: number): number[] {
  const parentOf = (pid: number): number => {
    try {
      return Number(/\) \S (\d+)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))?.[1]);
    } catch {
      return NaN;
    }
  };
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid > 0 && parentOf(pid) === parent);
}

function signal(pids: number[], name: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, name);
    } catch {
      // It has ended since it was listed.
    }
  }
}
