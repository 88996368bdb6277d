import { randomBytes } from 'node:crypto';
import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import type { Redis } from 'ioredis';
import { Config } from './config/config.js';
import { Database } from './database/database.js';
import { fixedValue } from './database/stored-values.js';
import { Logger } from './logger.js';

const COMMAND_TIMEOUT_MS = 250;
/** A frozen server loses its connection after this, and commands no longer wait for it. */
const SILENCE_MS = 500;

// Any role may ask for the server's id, unless an administrator has taken that away.
const DATABASE_SQL = `
  SELECT oid, has_function_privilege('pg_control_system()', 'EXECUTE') AS "seesServer"
  FROM pg_database WHERE datname = current_database()`;
const SERVER_SQL = 'SELECT system_identifier::text AS id FROM pg_control_system()';

/** The optional Redis. Commands fail at once while it is away, so that their callers can do without it. */
@Injectable()
export class OptionalRedis implements OnModuleInit, OnApplicationShutdown {
  client?: Redis;
  /** Starts every key, so that hubs on different databases can share a Redis. */
  prefix = 'billing-hub';

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly logger: Logger,
  ) {}

  async onModuleInit(): Promise<void> {
    const url = this.config.settings.REDIS_URL;
    if (!url) return;
    this.prefix += `:${await this.hubName()}`;
    const { Redis } = await import('ioredis');
    this.client = new Redis(url, {
      enableOfflineQueue: false,
      commandTimeout: COMMAND_TIMEOUT_MS,
      socketTimeout: SILENCE_MS,
      lazyConnect: true,
    });
    let isAway = false;
    this.client.on('ready', () => (isAway = false));
    this.client.on('error', (err) => {
      if (!isAway) this.logger.warn('Redis (REDIS_URL) is away. Jobs wait, and rate limits count locally.', { err });
      isAway = true;
    });
    // A failure is logged above, and the client keeps trying.
    await this.client.connect().catch(() => undefined);
  }

  onApplicationShutdown(): void {
    this.client?.disconnect();
  }

  /** A copy of a database has the same stored name. On the same server its oid differs, and on another it may not. */
  private async hubName(): Promise<string> {
    const { pool } = this.database;
    const name = await fixedValue(this.database, 'redis_name', randomBytes(6).toString('hex'));
    const [own] = (await pool.query<{ oid: number; seesServer: boolean }>(DATABASE_SQL)).rows;
    const [server] = own?.seesServer ? (await pool.query<{ id: string }>(SERVER_SQL)).rows : [];
    return `${name}-${server?.id ?? 0}-${own?.oid}`;
  }
}
