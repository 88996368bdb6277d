import { Global, Module, type DynamicModule } from '@nestjs/common';
import { AuditLog } from './audit/audit-log.js';
import { AuditController } from './audit/audit.controller.js';
import { Clock } from './clock.js';
import { Config } from './config/config.js';
import { Broadcast } from './database/broadcast.js';
import { Database } from './database/database.js';
import { Mutex } from './database/mutex.js';
import { Snapshots } from './database/snapshots.js';
import { Addresses } from './http/addresses.js';
import { HealthController } from './http/health.controller.js';
import { Carrier } from './jobs/carrier.js';
import { DueWork } from './jobs/due-work.js';
import { RowQueues } from './jobs/row-queues.js';
import { Logger } from './logger.js';
import { OptionalRedis } from './redis.js';

/** What exists before the app does, and outlives it. */
export interface Foundation {
  config: Config;
  logger: Logger;
  database: Database;
}

@Global()
@Module({})
export class PlatformModule {
  static on({ config, logger, database }: Foundation): DynamicModule {
    const providers = [
      { provide: Config, useValue: config },
      { provide: Logger, useValue: logger },
      { provide: Database, useValue: database },
      ...[Clock, Addresses, Broadcast, Mutex, Snapshots, OptionalRedis, DueWork, Carrier, RowQueues, AuditLog],
    ];
    return { module: PlatformModule, controllers: [HealthController, AuditController], providers, exports: providers };
  }
}
