import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { PostgresPrograms } from '#hub/platform/database/postgres-programs';
import { until } from '../waiting.js';
import { sparePort } from './spare-port.js';

const DEBIAN_FOLDER = '/usr/lib/postgresql';
const OLDEST_VERSION = 15;
const USER = 'drill';

/** A server with its default, durable settings. To the hubs it is an external one. */
export class Postgres {
  private readonly password = randomUUID();
  private frozen: number[] = [];
  private killed: number[] = [];
  private starting?: Promise<void>;
  private isClosing = false;

  private constructor(
    private readonly programs: PostgresPrograms,
    private readonly origin: string,
    private readonly folder: string,
    private readonly port: number,
  ) {}

  /** Takes the programs in `binFolder`, or else Debian's, or else the embedded ones. */
  static async create(folder: string, binFolder = debianFolder()): Promise<Postgres> {
    if (binFolder && !hasPrograms(binFolder)) throw new Error(`${binFolder} does not hold PostgreSQL's programs`);
    const programs = await PostgresPrograms.locate(binFolder);
    const origin = binFolder ? `\`${binFolder}\`` : 'the embedded package';
    const postgres = new Postgres(programs, origin, folder, await sparePort());
    await postgres.createCluster();
    await postgres.start();
    return postgres;
  }

  get url(): string {
    return `postgresql://${USER}:${this.password}@127.0.0.1:${this.port}/postgres`;
  }

  async describe(): Promise<string> {
    const [server] = await this.rows<{ server_version: string }>('SHOW server_version');
    return `PostgreSQL ${server?.server_version.split(' ')[0]} from ${this.origin}`;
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

  /** Resolves when the server has recovered from a kill, and takes connections. */
  start(): Promise<void> {
    return (this.starting = this.launch());
  }

  /** Stops the server and all its processes where they are. The server goes first, so that it forks no more. */
  freeze(): void {
    const server = Number(readFileSync(this.pidFile, 'utf8').split('\n')[0]);
    signal([server], 'SIGSTOP');
    this.frozen = [server, ...childrenOf(server)];
    signal(this.frozen, 'SIGSTOP');
  }

  thaw(): void {
    signal(this.frozen.splice(0), 'SIGCONT');
  }

  /** None of its processes gets to notice the end of another. */
  kill(): void {
    this.freeze();
    this.killed = this.frozen.splice(0);
    signal(this.killed, 'SIGKILL');
    // PostgreSQL would take a zombie with this process id for a server that still runs.
    rmSync(this.pidFile);
  }

  async close(): Promise<void> {
    this.isClosing = true;
    await this.starting?.catch(() => undefined);
    this.thaw();
    await this.programs.run('pg_ctl', (reach) => ['stop', '--mode=immediate', '--pgdata', reach(this.folder)]);
  }

  private get pidFile(): string {
    return join(this.folder, 'postmaster.pid');
  }

  private async createCluster(): Promise<void> {
    const passwordFile = `${this.folder}.password`;
    mkdirSync(this.folder, { mode: 0o700 });
    writeFileSync(passwordFile, this.password, { mode: 0o600 });
    for (const path of [this.folder, passwordFile]) this.programs.handOver(path);
    const { ok, output } = await this.programs.run('initdb', (reach) => [
      ...['--pgdata', reach(this.folder), '--pwfile', reach(passwordFile), '--username', USER],
      ...['--auth=scram-sha-256', '--encoding=UTF8', '--locale=C', '--no-sync'],
    ]);
    rmSync(passwordFile);
    if (!ok) throw new Error(`initdb failed: ${output}`);
  }

  private async launch(): Promise<void> {
    await until('the killed PostgreSQL to end', () => this.killed.every((pid) => /^[ZX]?$/.test(statusOf(pid).state)));
    if (this.isClosing) return;
    const options = `-p ${this.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=200`;
    const { ok, output } = await this.programs.run('pg_ctl', (reach) => {
      const folder = reach(this.folder);
      return ['start', '--pgdata', folder, '--log', join(folder, 'server.log'), '--options', options];
    });
    if (ok) return;
    const log = readFileSync(join(this.folder, 'server.log'), 'utf8');
    throw new Error(`PostgreSQL does not start: ${output}${log.slice(-1000)}`);
  }
}

function hasPrograms(binFolder: string): boolean {
  return existsSync(join(binFolder, 'initdb'));
}

/** Of several versions, the oldest that the hub supports. */
function debianFolder(): string | undefined {
  return (existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER) : [])
    .filter((version) => Number(version) >= OLDEST_VERSION)
    .sort()
    .map((version) => join(DEBIAN_FOLDER, version, 'bin'))
    .find(hasPrograms);
}

/** The state of a process that is gone is empty. */
function statusOf(pid: number): { state: string; parent?: number } {
  try {
    const [, state = '', parent] = /\) (\S) (\d+)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? [];
    return { state, parent: Number(parent) };
  } catch {
    return { state: '' };
  }
}

function childrenOf(parent: number): number[] {
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid > 0 && statusOf(pid).parent === parent);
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
