import { Controller, Get, Param } from '@nestjs/common';
import { Call, idOf, type RouteCall } from '../platform/http/call.js';
import { pageOf, type Page } from '../platform/http/paging.js';
import { Route } from '../platform/http/route.js';
import { anyEnvelope, type Envelope } from './envelope.js';
import { EventLog, eventQuery, type EventQuery } from './event-log.js';

@Controller('api/admin/events')
export class EventsController {
  constructor(private readonly log: EventLog) {}

  @Get()
  @Route({ access: 'admin', summary: 'List events, newest first', query: eventQuery, answer: pageOf(anyEnvelope) })
  list(@Call() { input }: RouteCall<EventQuery>): Promise<Page<Envelope>> {
    return this.log.list(input);
  }

  @Get(':id')
  @Route({ access: 'admin', summary: 'Read an event', answer: anyEnvelope })
  find(@Param('id', idOf('event')) id: string): Promise<Envelope> {
    return this.log.find(id);
  }
}
