import { Controller, Delete, Get, Param, Post } from '@nestjs/common';
import type { z } from 'zod';
import { Refusal } from '../platform/errors.js';
import { Call, idOf, type RouteCall } from '../platform/http/call.js';
import { catalogKey, fields, optional, uuid } from '../platform/http/fields.js';
import { pageFields, pageOf, type Page } from '../platform/http/paging.js';
import { Route } from '../platform/http/route.js';
import { GivenPlans } from './given-plans.js';
import { SubscriptionLifecycle } from './changes/subscription-lifecycle.js';
import { SubscriptionViews } from './subscription-views.js';
import * as dto from './subscriptions.dto.js';

const search = fields({
  accountId: optional(uuid),
  plan: optional(catalogKey),
  status: optional(catalogKey),
  ...pageFields,
});

@Controller('api/admin/subscriptions')
export class OperatorSubscriptionsController {
  constructor(
    private readonly plans: GivenPlans,
    private readonly lifecycle: SubscriptionLifecycle,
    private readonly views: SubscriptionViews,
  ) {}

  @Post()
  @Route({
    access: 'admin',
    subject: {},
    summary: 'Give a plan without payment',
    description: 'Its periods run from this moment, and it never invoices.',
    body: dto.giftRequest,
    answer: dto.subscriptionAnswer,
    status: 201,
    errors: ['already_subscribed'],
  })
  async give(@Call() { subject, input }: RouteCall<dto.GiftRequest>): Promise<dto.SubscriptionAnswer> {
    return this.views.present(await this.plans.give(subject.accountId, input));
  }

  @Get()
  @Route({
    access: 'admin',
    summary: 'List subscriptions, newest first',
    query: search,
    answer: pageOf(dto.subscriptionAnswer),
  })
  list(@Call() { input }: RouteCall<z.output<typeof search>>): Promise<Page<dto.SubscriptionAnswer>> {
    return this.views.list(
      { accountId: input.accountId, status: input.status, planVersion: { plan: input.plan } },
      input,
    );
  }

  @Post(':id/cancel')
  @Route({
    access: 'admin',
    summary: "Cancel anyone's subscription",
    body: dto.operatorCancelRequest,
    answer: dto.subscriptionAnswer,
    errors: ['conflict'],
  })
  async cancel(
    @Param('id', idOf('subscription')) id: string,
    @Call() call: RouteCall<{ immediately?: boolean }>,
  ): Promise<dto.SubscriptionAnswer> {
    const found = await this.views.find(id);
    call.affectedAccountId = found.accountId;
    return this.views.present(await this.lifecycle.cancel(found, call.input.immediately));
  }

  @Delete(':id')
  @Route({
    access: 'admin',
    summary: 'End a given plan or a purchase now',
    answer: dto.subscriptionAnswer,
    errors: ['conflict'],
  })
  async end(@Param('id', idOf('subscription')) id: string, @Call() call: RouteCall): Promise<dto.SubscriptionAnswer> {
    const found = await this.views.find(id);
    call.affectedAccountId = found.accountId;
    if (found.source === 'stripe') throw new Refusal('conflict', 'Stripe bills this subscription. Cancel it instead.');
    return this.views.present(await this.lifecycle.endLocally(found, true));
  }
}
