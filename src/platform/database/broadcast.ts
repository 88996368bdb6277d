import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import type pg from 'pg';
import { Logger } from '../logger.js';
import { Database } from './database.js';

const CHANNEL = 'billing_hub';
/** The longest that a process stays out of date when a notification is lost. */
const REFRESH_MS = 5000;

type Listener = () => void | Promise<void>;

/** Tells every process that something it keeps in memory has changed in the database. */
@Injectable()
export class Broadcast implements OnModuleInit, OnApplicationShutdown {
  private readonly listeners = new Map<string, Listener>();
  private client?: pg.Client;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly database: Database,
    private readonly logger: Logger,
  ) {}

  /** `refresh` runs when the topic is announced, and every five seconds besides. */
  on(topic: string, refresh: Listener): void {
    this.listeners.set(topic, refresh);
  }

  /** Call it after the commit. This process is up to date when it returns. */
  async announce(topic: string): Promise<void> {
    await this.listeners.get(topic)?.();
    await this.database.pool.query('SELECT pg_notify($1, $2)', [CHANNEL, topic]);
  }

  async onModuleInit(): Promise<void> {
    await this.listen();
    this.timer = setInterval(() => {
      void this.listen();
      for (const topic of this.listeners.keys()) void this.refresh(topic);
    }, REFRESH_MS).unref();
  }

  async onApplicationShutdown(): Promise<void> {
    clearInterval(this.timer);
    await this.client?.end();
  }

  /** Saying it again on an open connection changes nothing, and shows whether that still works. */
  private async listen(): Promise<void> {
    const isNew = !this.client;
    const client = (this.client ??= this.database.newClient());
    try {
      if (isNew) {
        client.on('notification', ({ payload }) => void this.refresh(payload ?? ''));
        client.once('end', () => this.forget(client));
        await client.connect();
      }
      await client.query(`LISTEN ${CHANNEL}`);
    } catch (err) {
      this.logger.debug('Cannot listen for changes', { err });
      this.forget(client);
      await client.end();
    }
  }

  private forget(client: pg.Client): void {
    if (this.client === client) this.client = undefined;
  }

  private async refresh(topic: string): Promise<void> {
    try {
      await this.listeners.get(topic)?.();
    } catch (err) {
      this.logger.debug('Cannot refresh', { topic, err });
    }
  }
}
