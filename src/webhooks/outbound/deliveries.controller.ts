import { Controller, Get, Param, Post } from '@nestjs/common';
import { Call, idOf, type RouteCall } from '../../platform/http/call.js';
import { pageOf, type Page } from '../../platform/http/paging.js';
import { Route, type RouteSpec } from '../../platform/http/route.js';
import * as dto from './deliveries.dto.js';
import { Deliveries } from './deliveries.js';
import { EndpointId } from './endpoints.controller.js';

const QUEUES = { access: 'admin', status: 202, errors: ['conflict'] } satisfies Partial<RouteSpec>;

@Controller('api/admin/webhook-endpoints')
export class DeliveriesController {
  constructor(private readonly deliveries: Deliveries) {}

  @Get(':id/deliveries')
  @Route({
    access: 'admin',
    summary: "List an endpoint's deliveries with their attempts, newest first",
    query: dto.deliveryQuery,
    answer: pageOf(dto.deliveryAnswer),
  })
  list(@EndpointId() id: string, @Call() { input }: RouteCall<dto.DeliveryQuery>): Promise<Page<dto.DeliveryAnswer>> {
    return this.deliveries.list(id, input);
  }

  @Post(':id/test')
  @Route({ ...QUEUES, summary: 'Send a test event', body: dto.testRequest, answer: dto.deliveryAnswer })
  test(@EndpointId() id: string, @Call() { input }: RouteCall<dto.TestRequest>): Promise<dto.DeliveryAnswer> {
    return this.deliveries.test(id, input.type);
  }

  @Post(':id/replay')
  @Route({
    ...QUEUES,
    summary: 'Send every event since a time again',
    body: dto.replayRequest,
    answer: dto.replayAnswer,
  })
  replay(@EndpointId() id: string, @Call() { input }: RouteCall<dto.ReplayRequest>): Promise<dto.ReplayAnswer> {
    return this.deliveries.replay(id, input.since);
  }

  @Post('deliveries/:id/retry')
  @Route({ ...QUEUES, summary: 'Try one delivery again now', answer: dto.deliveryAnswer })
  retry(@Param('id', idOf('delivery')) id: string): Promise<dto.DeliveryAnswer> {
    return this.deliveries.retry(id);
  }
}

/** A delivery's id is unique by itself, so it can also be reached without the prefix. */
@Controller('api/admin/deliveries')
export class DeliveryShortcutController {
  constructor(private readonly deliveries: Deliveries) {}

  @Post(':id/retry')
  @Route({ ...QUEUES, summary: 'Try one delivery again now', answer: dto.deliveryAnswer })
  retry(@Param('id', idOf('delivery')) id: string): Promise<dto.DeliveryAnswer> {
    return this.deliveries.retry(id);
  }
}
