import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { AppModule } from './app.module.js';
import { envelopeSchemas } from './events/envelope.js';
import { listenAsWorker } from './monitoring/worker-listener.js';
import type { Config } from './platform/config/config.js';
import { Database } from './platform/database/database.js';
import { EmbeddedPostgres } from './platform/database/embedded-postgres.js';
import { migrate } from './platform/database/migrate.js';
import { claimMode } from './platform/database/stored-values.js';
import { messageOf, SetupError } from './platform/errors.js';
import { Addresses } from './platform/http/addresses.js';
import { MOST_CONNECTIONS } from './platform/http/admission.js';
import { allowOrigins } from './platform/http/cors.js';
import { ErrorFilter } from './platform/http/error.filter.js';
import { createHttpAdapter } from './platform/http/http-server.js';
import { servePages } from './platform/http/pages.js';
import { serveApiDocs } from './platform/openapi/api-docs.js';
import { routeTable } from './platform/http/route-table.js';
import { DueWork } from './platform/jobs/due-work.js';
import { RowQueues } from './platform/jobs/row-queues.js';
import type { Logger } from './platform/logger.js';

const USUAL_WORKER_PORT = 3015;

/** One process of the hub: its database, its services, and as far as it is asked to, its server and its worker. */
export class Hub {
  /** They run last to first. */
  private readonly closers: (() => Promise<unknown>)[] = [];
  private app!: NestFastifyApplication;

  private constructor(
    readonly config: Config,
    readonly logger: Logger,
  ) {}

  static async open(config: Config, logger: Logger): Promise<Hub> {
    const hub = new Hub(config, logger);
    try {
      await hub.createApp(await hub.openDatabase());
      return hub;
    } catch (error) {
      await hub.close();
      throw error;
    }
  }

  get<Service>(type: abstract new (...args: never[]) => Service): Service {
    return this.app.get(type);
  }

  async listen(): Promise<void> {
    const { PORT, HOST } = this.config.settings;
    const server = this.app.getHttpAdapter().getInstance();
    await server.listen({ port: PORT, host: HOST, backlog: MOST_CONNECTIONS }).catch((error: unknown) => {
      throw new SetupError(`Cannot listen on ${HOST} (HOST), port ${PORT} (PORT): ${messageOf(error)}`);
    });
    this.get(Addresses).listeningOn((server.server.address() as AddressInfo).port);
    this.closers.push(() => server.close());
  }

  /** Lets a process that does not serve be health-checked and scraped. Gives the port, if it has one. */
  async listenAsWorker(): Promise<number | undefined> {
    const { PORT, HOST, WORKER_PORT } = this.config.settings;
    const port = WORKER_PORT ?? (PORT === 0 ? 0 : USUAL_WORKER_PORT);
    try {
      const server = await listenAsWorker(this.app.getHttpAdapter().getInstance(), HOST, port);
      this.closers.push(() => Promise.resolve(server.close().closeAllConnections()));
      return (server.address() as AddressInfo).port;
    } catch (error) {
      const fault = `Cannot listen on ${HOST} (HOST), port ${port} (WORKER_PORT): ${messageOf(error)}`;
      if (WORKER_PORT !== undefined) throw new SetupError(fault);
      // A second worker on one machine finds the usual port taken, which is no reason not to work.
      this.logger.warn(`${fault}. This worker has no health checks or metrics.`);
      return undefined;
    }
  }

  /** Lets a command call Stripe. The sandbox is a part of the hub, so the command then serves it to itself. */
  async reachStripe(): Promise<void> {
    if (this.config.mode !== 'sandbox') return;
    const server = this.app.getHttpAdapter().getInstance();
    await server.listen({ port: 0, host: '127.0.0.1' });
    this.get(Addresses).listeningPrivatelyOn((server.server.address() as AddressInfo).port);
    this.closers.push(() => server.close());
  }

  /** Call it after `listen`. The worker then stops first, since its jobs may call the sandbox's routes. */
  startWorker(): void {
    const [queues, dueWork] = [this.get(RowQueues), this.get(DueWork)];
    queues.startWorker();
    dueWork.start();
    this.closers.push(() => Promise.all([dueWork.stop(), queues.stopWorker()]));
  }

  /** Lets requests and jobs that have begun finish. */
  async close(): Promise<void> {
    for (const close of this.closers.splice(0).reverse()) {
      await close().catch((err: unknown) => this.logger.warn('A part of the hub did not stop cleanly', { err }));
    }
  }

  private async openDatabase(): Promise<Database> {
    const url = this.config.settings.DATABASE_URL ?? (await this.openEmbedded());
    await migrate(url);
    const database = new Database(url, this.logger);
    this.closers.push(() => database.close());
    await claimMode(database, this.config.mode);
    return database;
  }

  private async openEmbedded(): Promise<string> {
    const { DATA_DIR, POSTGRES_BIN } = this.config.settings;
    const embedded = await EmbeddedPostgres.open(DATA_DIR, POSTGRES_BIN);
    this.closers.push(() => embedded.close());
    return embedded.url;
  }

  private async createApp(database: Database): Promise<void> {
    const { config, logger } = this;
    const root = await AppModule.on({ config, logger, database });
    const options = { bodyParser: false, logger: false as const, abortOnError: false };
    this.app = await NestFactory.create<NestFastifyApplication>(root, createHttpAdapter(logger), options);
    this.closers.push(() => this.app.close());
    this.app.useGlobalFilters(new ErrorFilter(logger));
    allowOrigins(this.app, this.get(Addresses));
    serveApiDocs(this.app, routeTable(root), envelopeSchemas);
    servePages(this.app.getHttpAdapter().getInstance());
    await this.app.init();
  }
}
