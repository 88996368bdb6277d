import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient, type Prisma } from '../../generated/prisma/client.js';
import { PATIENCE_MS } from '../batcher.js';
import type { Logger } from '../logger.js';
import { Watchdog } from './watchdog.js';
import type { WatchedClient } from './watched-client.js';

export type Transaction = Prisma.TransactionClient;

// Prisma's adapter reads times as UTC, and a 200 promises that the commit is on disk, whatever the server's defaults.
// The keepalives free the locks of a process whose machine has gone within half a minute, and not in two hours.
const SESSION_SQL = `
  SET TimeZone = 'UTC';
  SET jit = off;
  SET tcp_keepalives_idle = 10;
  SET tcp_keepalives_interval = 5;
  SET tcp_keepalives_count = 3;
  SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';`;

// Every hot statement is a set of index probes. A plan made while the tables were tiny must stay one as they grow.
const HOT_SESSION_SQL = `${SESSION_SQL}
  SET plan_cache_mode = force_generic_plan;
  SET enable_seqscan = off;
  SET enable_bitmapscan = off;
  SET enable_hashjoin = off;
  SET enable_mergejoin = off;
  SET enable_memoize = off;
  SET lock_timeout = '1s';
  SET idle_in_transaction_session_timeout = '10s';`;

const HOT_QUERY_TIMEOUT_MS = 10_000;
const TRANSACTION_TIMEOUT_MS = 30_000;

export class Database {
  readonly prisma: PrismaClient;
  /** The connections under Prisma. */
  readonly pool: pg.Pool;
  /** For the prepared SQL of checks and reports, which then never wait behind a slow query. It pipelines. */
  readonly hotPool: pg.Pool;
  private readonly pools: pg.Pool[] = [];
  private readonly watchdog: Watchdog;

  constructor(
    readonly url: string,
    private readonly logger: Logger,
  ) {
    this.watchdog = new Watchdog(url, logger);
    this.pool = this.openPool({ max: 10 });
    // One for each line: two of reports, two of batches, four of locked accounts, and four of reads.
    this.hotPool = this.openPool({ max: 12, pipeline: true, query_timeout: HOT_QUERY_TIMEOUT_MS }, HOT_SESSION_SQL);
    this.prisma = new PrismaClient({ adapter: new PrismaPg(this.pool), errorFormat: 'minimal' });
  }

  /** Opens a further pool, which closes with the database. */
  openPool(options: pg.PoolConfig, sessionSql = SESSION_SQL): pg.Pool {
    const pool = new pg.Pool({
      Client: this.watchdog.Client,
      connectionString: this.url,
      application_name: 'billing-hub',
      connectionTimeoutMillis: PATIENCE_MS,
      keepAlive: true,
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool awaits it; its types do not say so.
      onConnect: (client) => (client as WatchedClient).begin(sessionSql),
      ...options,
    });
    pool.on('error', (err) => this.logger.debug('An idle database connection broke', { err }));
    pool.on('acquire', (client: pg.ClientBase) => ((client as WatchedClient).isIdleInPool = false));
    pool.on('release', (_, client: pg.ClientBase) => ((client as WatchedClient).isIdleInPool = true));
    this.pools.push(pool);
    return pool;
  }

  /** A connection outside the pools, which its caller connects and ends. */
  newClient(): pg.Client {
    return new this.watchdog.Client({ connectionString: this.url, application_name: 'billing-hub', keepAlive: true });
  }

  transaction<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    return this.prisma.$transaction(work, { maxWait: PATIENCE_MS, timeout: TRANSACTION_TIMEOUT_MS });
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await Promise.all(this.pools.map((pool) => pool.end()));
    this.watchdog.stop();
  }
}
