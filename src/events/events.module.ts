import { Module } from '@nestjs/common';
import { EventLog } from './event-log.js';
import { EventRelay } from './event-relay.js';
import { EventsController } from './events.controller.js';
import { Outbox } from './outbox.js';

@Module({ controllers: [EventsController], providers: [Outbox, EventRelay, EventLog], exports: [Outbox, EventRelay] })
export class EventsModule {}
