import { Controller, Delete, Param, Post } from '@nestjs/common';
import { Call, idOf, type RouteCall } from '../platform/http/call.js';
import { Route } from '../platform/http/route.js';
import { GivenPlans } from './given-plans.js';
import { giftRequest, subscriptionAnswer, type GiftRequest, type SubscriptionAnswer } from './subscriptions.dto.js';

@Controller('api/admin/subscriptions')
export class GivenPlansController {
  constructor(private readonly plans: GivenPlans) {}

  @Post()
  @Route({
    access: 'admin',
    subject: {},
    summary: 'Give a plan without payment',
    description: 'Its periods run from this moment, and it never invoices.',
    body: giftRequest,
    answer: subscriptionAnswer,
    status: 201,
    errors: ['already_subscribed'],
  })
  give(@Call() { subject, input }: RouteCall<GiftRequest>): Promise<SubscriptionAnswer> {
    return this.plans.give(subject.accountId, input);
  }

  @Delete(':id')
  @Route({ access: 'admin', summary: 'End a given plan now', answer: subscriptionAnswer })
  end(@Param('id', idOf('given plan')) id: string): Promise<SubscriptionAnswer> {
    return this.plans.end(id);
  }
}
