import type pg from 'pg';
import type { Logger } from '../logger.js';
import { BACKEND_NAME, WatchedClient } from './watched-client.js';

const TICK_MS = 100;
/** Time in which this process did not run says nothing about the database. */
const LONGEST_TICK_MS = 200;
const ASK_AFTER_MS = 400;
/** Leaves a margin inside the two seconds in which a caller is promised an answer. */
const GIVE_UP_AFTER_MS = 1500;
const MOST_ORPHANS = 200;

const WORKING_SQL = `
  SELECT ${BACKEND_NAME} AS name FROM pg_stat_activity
  WHERE ${BACKEND_NAME} = ANY ($1) AND wait_event_type IS DISTINCT FROM 'Client'`;
const END_ORPHANS_SQL = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE ${BACKEND_NAME} = ANY ($1)`;

/**
 * Tells a slow statement from a database that will not answer, which no timeout can. When a connection has waited a
 * while, it asks the server on another whether it is working on it.
 * - If it is, the statement takes as long as it needs.
 * - If it is not, the connection is half dead, and is severed.
 * - If nothing arrives on any connection, all are severed, and new ones fail at once until the server is heard again.
 */
export class Watchdog {
  /** The class of the connections that it watches. */
  readonly Client: new (config?: pg.ClientConfig) => WatchedClient;
  private readonly clients = new Set<WatchedClient>();
  /** The backends of severed connections, which may still hold locks. */
  private orphans: string[] = [];
  private probe?: WatchedClient;
  private isAsking = false;
  private silenceMs = 0;
  private isAway = false;
  private lastTickMs = performance.now();
  private readonly timer = setInterval(() => this.tick(), TICK_MS).unref();

  constructor(
    private readonly url: string,
    private readonly logger: Logger,
  ) {
    const watch = (client: WatchedClient): void => this.watch(client);
    this.Client = class extends WatchedClient {
      constructor(config?: pg.ClientConfig) {
        super(config);
        watch(this);
      }
    };
  }

  stop(): void {
    clearInterval(this.timer);
    this.probe?.sever();
  }

  private watch(client: WatchedClient): void {
    this.clients.add(client);
    // A connection that breaks while in use also fails its query, which is where the error is handled.
    client.on('error', () => undefined).once('end', () => this.clients.delete(client));
    // By then it has begun to connect.
    if (this.isAway) process.nextTick(() => client.sever());
  }

  private tick(): void {
    const nowMs = performance.now();
    const elapsedMs = Math.min(nowMs - this.lastTickMs, LONGEST_TICK_MS);
    this.lastTickMs = nowMs;
    let hasHeard = this.probe?.look(elapsedMs) ?? false;
    for (const client of this.clients) hasHeard = client.look(elapsedMs) || hasHeard;
    const waiting = [...this.clients].filter(({ quietMs }) => quietMs > 0);

    if (hasHeard) this.hear();
    else this.silenceMs = waiting.length > 0 || this.isAsking ? this.silenceMs + elapsedMs : 0;
    if (this.silenceMs >= GIVE_UP_AFTER_MS && !this.isAway) this.giveUp();
    if (waiting.some(isHalfDead)) this.severHalfDead();

    const suspects = waiting.filter(({ quietMs }) => quietMs >= ASK_AFTER_MS);
    if (this.probe && this.probe.quietMs >= GIVE_UP_AFTER_MS) this.probe.sever();
    if (this.isAsking) return;
    if (suspects.length > 0 || this.isAway || this.orphans.length > 0) void this.ask(suspects);
    else if (waiting.length === 0) this.closeProbe();
  }

  private hear(): void {
    if (this.isAway) this.logger.info('The database answers again');
    this.isAway = false;
    this.silenceMs = 0;
  }

  private giveUp(): void {
    this.logger.warn('The database does not answer. Requests that need it get 503 until it does.');
    this.isAway = true;
    this.sever([...this.clients]);
  }

  /** What has cut one off has most likely cut off the idle ones, and each would cost another caller the same wait. */
  private severHalfDead(): void {
    this.logger.warn('A database connection has stopped answering, and is replaced');
    this.sever([...this.clients].filter((client) => client.isIdleInPool || isHalfDead(client)));
  }

  private sever(clients: WatchedClient[]): void {
    this.orphans = [...this.orphans, ...clients.flatMap(({ backend }) => backend ?? [])].slice(-MOST_ORPHANS);
    for (const client of clients) {
      this.clients.delete(client);
      client.sever();
    }
  }

  private async ask(suspects: WatchedClient[]): Promise<void> {
    this.isAsking = true;
    try {
      const probe = this.probe ?? (await this.openProbe());
      this.hear();
      const { orphans } = this;
      if (orphans.length > 0) {
        // A role that may not do this still has the server's own timeouts.
        await probe.query(END_ORPHANS_SQL, [orphans]).catch((error: unknown) => {
          if (!isRefusal(error)) throw error;
        });
        this.orphans = this.orphans.filter((name) => !orphans.includes(name));
      }
      const { rows } = await probe.query<{ name: string }>(WORKING_SQL, [suspects.map(({ backend }) => backend)]);
      for (const client of suspects) {
        if (rows.some(({ name }) => name === client.backend)) client.quietMs = client.denials = 0;
        else client.denials++;
      }
    } catch (err) {
      // A server that has no room for the probe, or is starting, is not silent.
      if (isRefusal(err)) this.hear();
      this.logger.debug('Cannot ask the database what it is doing', { err });
      this.probe?.sever();
      this.probe = undefined;
    } finally {
      this.isAsking = false;
    }
  }

  private async openProbe(): Promise<WatchedClient> {
    const probe = new WatchedClient({ connectionString: this.url, application_name: 'billing-hub watchdog' });
    this.probe = probe.on('error', () => undefined);
    await probe.connect();
    return probe;
  }

  private closeProbe(): void {
    const { probe } = this;
    this.probe = undefined;
    void probe?.end();
  }
}

/** One denial proves nothing: the statement or its answer may have been on the way. */
function isHalfDead({ quietMs, denials }: WatchedClient): boolean {
  return quietMs >= GIVE_UP_AFTER_MS && denials >= 3;
}

function isRefusal(error: unknown): boolean {
  return error instanceof Error && 'severity' in error;
}
