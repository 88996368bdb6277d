import { setTimeout as pause } from 'node:timers/promises';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { createPostgresBackend, Queue, Worker, type Job } from 'bullmq';
import { Config } from '../config/config.js';
import { Database } from '../database/database.js';
import { ignoreUnheardConnectionErrors } from '../database/unheard-errors.js';
import { Unavailable } from '../errors.js';
import { Logger } from '../logger.js';
import { OptionalRedis } from '../redis.js';

export interface RowJob {
  table: string;
  id: string;
}

/** The parts of BullMQ that are the same on both of its backends. */
interface AnyQueue {
  addBulk(jobs: { name: string; data: RowJob }[]): Promise<unknown>;
  close(): Promise<void>;
}

interface AnyWorker {
  waitUntilReady(): Promise<unknown>;
  run(): Promise<unknown>;
  close(): Promise<void>;
}

const QUEUE_NAME = 'jobs';
const LONGEST_WAIT_MS = 2000;
const RETRY_MS = 1000;
/** After this a connection counts as half dead. It is longer than a worker's blocking read. */
const SILENCE_MS = 15_000;

/**
 * Takes the ids of jobs to a worker, with BullMQ on Redis or on PostgreSQL. It may lose them.
 * A queue or worker whose first connection fails stays broken, so such a one is replaced.
 */
@Injectable()
export class Carrier implements OnApplicationShutdown {
  private queue?: AnyQueue;
  private worker?: AnyWorker;
  private isStopping = false;

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly redis: OptionalRedis,
    private readonly logger: Logger,
  ) {
    ignoreUnheardConnectionErrors();
  }

  async send(jobs: RowJob[]): Promise<void> {
    const queue = (this.queue ??= this.openQueue());
    const adding = queue.addBulk(jobs.map((data) => ({ name: data.table, data })));
    adding.catch(() => {
      if (this.queue === queue) this.queue = undefined;
      return briefly(queue.close());
    });
    await Promise.race([adding, pause(LONGEST_WAIT_MS, undefined, { ref: false })]).catch((error: unknown) => {
      throw new Unavailable('The job queue cannot be reached.', error);
    });
  }

  /** Runs until the worker is stopped. */
  async work(concurrency: number, handle: (job: RowJob) => Promise<void>): Promise<void> {
    while (!this.isStopping) {
      const worker = (this.worker = this.openWorker(concurrency, ({ data }) => handle(data)));
      try {
        await worker.waitUntilReady();
        await worker.run();
      } catch (err) {
        if (!this.isStopping) this.logger.warn('The job worker cannot reach its queue, and will try again', { err });
      }
      await briefly(worker.close());
      await pause(RETRY_MS, undefined, { ref: false });
    }
  }

  /** No further job is taken. It resolves after `running`, the jobs that have begun. */
  async stopWorker(running: Promise<unknown>): Promise<void> {
    this.isStopping = true;
    const closing = this.worker?.close().catch(() => undefined);
    await running;
    await briefly(closing);
  }

  onApplicationShutdown(): Promise<void> {
    return briefly(this.queue?.close());
  }

  private openQueue(): AnyQueue {
    const options = { defaultJobOptions: { removeOnComplete: true, removeOnFail: true } };
    const url = this.config.settings.REDIS_URL;
    const connection = { url, socketTimeout: SILENCE_MS, enableOfflineQueue: false };
    const queue = url
      ? new Queue(QUEUE_NAME, { ...options, connection, prefix: this.redis.prefix })
      : new Queue(QUEUE_NAME, { ...options, connection: this.postgres() }, createPostgresBackend);
    return queue.on('error', (err) => this.logger.debug('The job queue lost its connection', { err }));
  }

  private openWorker(concurrency: number, handle: (job: Job<RowJob>) => Promise<void>): AnyWorker {
    const options = { concurrency, autorun: false, runRetryDelay: RETRY_MS };
    const url = this.config.settings.REDIS_URL;
    const connection = { url, socketTimeout: SILENCE_MS };
    const worker = url
      ? new Worker(QUEUE_NAME, handle, { ...options, connection, prefix: this.redis.prefix })
      : new Worker(QUEUE_NAME, handle, { ...options, connection: this.postgres() }, createPostgresBackend);
    return worker.on('error', (err) => this.logger.debug('The job worker lost its connection', { err }));
  }

  private postgres(): { connectionString: string; schema: string; migrate: true } {
    const pool = {
      max: 4,
      connectionTimeoutMillis: SILENCE_MS,
      // Only in pipeline mode does the driver close a connection whose query has timed out.
      query_timeout: SILENCE_MS,
      pipeline: true,
    };
    return { connectionString: this.database.url, schema: 'billing_hub_jobs', migrate: true, ...pool };
  }
}

/** BullMQ waits for an absent server without end. */
async function briefly(closing: Promise<unknown> | undefined): Promise<void> {
  await Promise.race([closing?.catch(() => undefined), pause(LONGEST_WAIT_MS, undefined, { ref: false })]);
}
