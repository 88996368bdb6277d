import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import pg from 'pg';
import { messageOf, SetupError } from '../errors.js';
import { PostgresPrograms } from './postgres-programs.js';

const USER = 'billing_hub';
const CLUSTER_FOLDER = 'postgres';
/** Each process that uses the server shares this advisory lock, so the last one to leave knows that it is the last. */
const PRESENCE_LOCK = 1;
const START_TIMEOUT_MS = 120_000;
const MOST_FAILED_STARTS = 5;
const RETRY_MS = 300;
const CLUSTER_SETTINGS = "listen_addresses = '127.0.0.1'\nunix_socket_directories = ''\nmax_connections = 200\n";
const FIRST_VERSION_WITH_OWN_LOCALE = 17;

/**
 * The PostgreSQL server in the data folder. Opening it joins the server if it runs, whether for another command or
 * left over from a `kill -9`, and starts it otherwise. It is started again if it dies, and stops when the last process
 * closes it.
 */
export class EmbeddedPostgres {
  private readonly clusterFolder: string;
  private readonly passwordFile: string;
  private presence?: pg.Client;
  private port = 0;
  private isClosing = false;
  private rejoining?: Promise<void>;

  private constructor(
    private readonly dataFolder: string,
    private readonly programs: PostgresPrograms,
  ) {
    this.clusterFolder = join(dataFolder, CLUSTER_FOLDER);
    this.passwordFile = join(this.clusterFolder, 'password');
  }

  static existsIn(dataFolder: string): boolean {
    return fs.existsSync(join(dataFolder, CLUSTER_FOLDER));
  }

  static async open(dataFolder: string, binFolder?: string): Promise<EmbeddedPostgres> {
    const server = new EmbeddedPostgres(resolve(dataFolder), await PostgresPrograms.locate(binFolder));
    try {
      if (!fs.existsSync(server.clusterFolder)) await server.createCluster();
      server.requireOwnVersion();
      await server.joinOrStart();
    } catch (error) {
      if (error instanceof SetupError) throw error;
      throw new SetupError(`Cannot keep the database in ${server.dataFolder} (DATA_DIR): ${messageOf(error)}`);
    }
    return server;
  }

  get url(): string {
    return `postgresql://${USER}:${fs.readFileSync(this.passwordFile, 'utf8')}@127.0.0.1:${this.port}/postgres`;
  }

  async close(): Promise<void> {
    this.isClosing = true;
    await this.rejoining;
    const presence = await this.leave();
    if (presence.wasLast) {
      await this.programs.run('pg_ctl', (reach) => ['stop', '--mode=fast', '--pgdata', reach(this.clusterFolder)]);
    }
    await this.presence?.end();
  }

  private async leave(): Promise<{ wasLast: boolean }> {
    try {
      await this.presence?.query('SELECT pg_advisory_unlock_all()');
      const result = await this.presence?.query('SELECT WHERE pg_try_advisory_lock($1)', [PRESENCE_LOCK]);
      return { wasLast: result?.rowCount === 1 };
    } catch {
      // The server has restarted itself since this process joined it, or it is gone.
      return (await this.join()) ? this.leave() : { wasLast: false };
    }
  }

  /** Without its lock, this process would have the server stopped under it by the next command that ends. */
  private async rejoin(): Promise<void> {
    while (!this.isClosing) {
      await pause(RETRY_MS);
      try {
        return await this.joinOrStart();
      } catch {
        // The cause is in the server's log, and the hub answers 503 until it is gone.
      }
    }
  }

  /** Builds the cluster under another name, so that a start which dies halfway leaves no half of one. */
  private async createCluster(): Promise<void> {
    fs.mkdirSync(this.dataFolder, { recursive: true, mode: 0o700 });
    const scratch = fs.mkdtempSync(`${this.clusterFolder}.`);
    const [draft, password] = [join(scratch, 'cluster'), join(scratch, 'password')];
    try {
      fs.mkdirSync(draft, { mode: 0o700 });
      fs.writeFileSync(password, randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
      [draft, password].forEach((path) => this.programs.handOver(path));
      const { ok, output } = await this.programs.run('initdb', (reach) => [
        ...['--pgdata', reach(draft), '--pwfile', reach(password), '--username', USER],
        ...['--auth=scram-sha-256', '--encoding=UTF8', '--locale=C'],
        ...(this.programs.majorVersion >= FIRST_VERSION_WITH_OWN_LOCALE
          ? ['--locale-provider=builtin', '--builtin-locale=C.UTF-8']
          : ['--lc-ctype=C.UTF-8']),
      ]);
      if (!ok) throw new SetupError(`Cannot create the database in ${this.dataFolder} (DATA_DIR):\n${output}`);
      fs.writeFileSync(join(draft, 'postgresql.conf'), CLUSTER_SETTINGS, { flag: 'a', flush: true });
      fs.renameSync(password, join(draft, 'password'));
      if (!fs.existsSync(this.clusterFolder)) fs.renameSync(draft, this.clusterFolder);
    } finally {
      fs.rmSync(scratch, { recursive: true, force: true });
    }
  }

  private requireOwnVersion(): void {
    const [stored, own] = [Number(this.readFile('PG_VERSION')), this.programs.majorVersion];
    if (!stored || stored === own) return;
    throw new SetupError(
      `The database in ${this.dataFolder} (DATA_DIR) was made by PostgreSQL ${stored}, and the programs are of version ` +
        `${own}. Set POSTGRES_BIN to those of version ${stored}. A backup moves the data to another version.`,
    );
  }

  private async joinOrStart(): Promise<void> {
    const giveUpAtMs = Date.now() + START_TIMEOUT_MS;
    let failedStarts = 0;
    while (!(await this.join())) {
      if (failedStarts === MOST_FAILED_STARTS || Date.now() > giveUpAtMs) {
        const log = this.readFile('server.log').split('\n').slice(-8).join('\n');
        throw new SetupError(`PostgreSQL in ${this.clusterFolder} does not start. Its log ends:\n${log}`);
      }
      // A live server may be recovering or stopping, and a dead one's helpers may need a moment to notice.
      if (this.isRunning()) await pause(RETRY_MS);
      else if (!(await this.start())) await pause(RETRY_MS * ++failedStarts);
    }
  }

  private async join(): Promise<boolean> {
    this.port = this.lockFile().port || this.port;
    if (!this.port || !this.isRunning()) return false;
    const client = new pg.Client({ connectionString: this.url, connectionTimeoutMillis: 5000 });
    client.on('error', () => undefined);
    try {
      await client.connect();
      await client.query('SELECT pg_advisory_lock_shared($1)', [PRESENCE_LOCK]);
      this.presence = client.once('end', () => void (this.rejoining = this.rejoin()));
      return true;
    } catch {
      await client.end();
      return false;
    }
  }

  private async start(): Promise<boolean> {
    // Processes that outlived the server still look for it on its old port.
    const port = await freePort(this.port).catch(() => freePort(0));
    this.programs.handOver(this.clusterFolder);
    fs.chmodSync(this.clusterFolder, 0o700);
    // PostgreSQL would take a zombie, or a stranger with the old process id, for a server that still runs.
    if (this.lockFile().pid && !this.isRunning())
      fs.rmSync(join(this.clusterFolder, 'postmaster.pid'), { force: true });
    const { ok } = await this.programs.run('pg_ctl', (reach) => {
      const folder = reach(this.clusterFolder);
      return ['start', '--pgdata', folder, '--log', join(folder, 'server.log'), '--options', serverOptions(port)];
    });
    return ok;
  }

  private isRunning(): boolean {
    const { pid } = this.lockFile();
    if (!pid) return false;
    try {
      if (process.platform !== 'linux') return process.kill(pid, 0);
      return /^\d+ \(postgres\) [^ZX]/.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
    } catch {
      return false;
    }
  }

  private lockFile(): { pid: number; port: number } {
    const [pid, , , port] = this.readFile('postmaster.pid').split('\n').map(Number);
    return { pid: pid ?? 0, port: port ?? 0 };
  }

  private readFile(name: string): string {
    try {
      return fs.readFileSync(join(this.clusterFolder, name), 'utf8');
    } catch {
      return '';
    }
  }
}

async function freePort(wanted: number): Promise<number> {
  const probe = createServer().listen(wanted, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/**
 * Each report touches its account's own page in three indexes. PostgreSQL's defaults hold those of a few thousand
 * accounts, and beyond that write them out and log them whole over and over. Buffers take memory only once they are used.
 */
function serverOptions(port: number): string {
  const memoryMb = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
  const buffersMb = Math.round(Math.min(Math.max(memoryMb / 8, 128), 2048));
  return `-p ${port} -c shared_buffers=${buffersMb}MB -c max_wal_size=${Math.max(1024, 2 * buffersMb)}MB`;
}
