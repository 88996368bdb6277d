import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import type { Redis } from 'ioredis';
import { Config } from './config/config.js';
import { Logger } from './logger.js';

const COMMAND_TIMEOUT_MS = 250;

/** The optional Redis. Commands fail at once while it is away, so that their callers can do without it. */
@Injectable()
export class OptionalRedis implements OnModuleInit, OnApplicationShutdown {
  client?: Redis;

  constructor(
    private readonly config: Config,
    private readonly logger: Logger,
  ) {}

  async onModuleInit(): Promise<void> {
    const url = this.config.settings.REDIS_URL;
    if (!url) return;
    const { Redis } = await import('ioredis');
    this.client = new Redis(url, { enableOfflineQueue: false, commandTimeout: COMMAND_TIMEOUT_MS, lazyConnect: true });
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
}
