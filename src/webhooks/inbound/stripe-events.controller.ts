import { Controller, Get, Param, Post } from '@nestjs/common';
import { Call, type RouteCall } from '../../platform/http/call.js';
import { pageOf, type Page } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import * as dto from './stripe-events.dto.js';
import { StripeInbox } from './stripe-inbox.js';

@Controller('api/admin/stripe-events')
export class StripeEventsController {
  constructor(private readonly inbox: StripeInbox) {}

  @Get()
  @Route({
    access: 'admin',
    summary: 'List the events from Stripe, newest first',
    query: dto.stripeEventQuery,
    answer: pageOf(dto.stripeEventAnswer),
  })
  list(@Call() { input }: RouteCall<dto.StripeEventQuery>): Promise<Page<dto.StripeEventAnswer>> {
    return this.inbox.list(input);
  }

  @Post(':id/retry')
  @Route({ access: 'admin', summary: 'Queue an event from Stripe again', answer: dto.stripeEventAnswer })
  retry(@Param('id') id: string): Promise<dto.StripeEventAnswer> {
    return this.inbox.retry(id);
  }
}
