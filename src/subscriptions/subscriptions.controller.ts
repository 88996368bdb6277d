import { Controller, Get, Param, Post } from '@nestjs/common';
import { CustomerSync } from '../accounts/customers/customer-sync.js';
import { subjectFields } from '../accounts/subject-name.js';
import { Catalogs } from '../catalog/catalogs.js';
import { Call, idOf, type RouteCall } from '../platform/http/call.js';
import { fields } from '../platform/http/fields.js';
import { pageFields, pageOf, type Page, type PageRequest } from '../platform/http/paging.js';
import { Route, type RouteSpec } from '../platform/http/route.js';
import { requirePlan } from './plan-access.js';
import { PlanChanges } from './changes/plan-changes.js';
import { PlanCheckouts } from './plan-checkouts.js';
import type { Ref } from './changes/subscription-editor.js';
import { SubscriptionLifecycle } from './changes/subscription-lifecycle.js';
import { SubscriptionViews } from './subscription-views.js';
import type { Subscription } from './subscription.js';
import * as dto from './subscriptions.dto.js';

const Id = (): ParameterDecorator => Param('id', idOf('subscription'));
type Answer = Promise<dto.SubscriptionAnswer>;

const MANAGES = {
  access: 'customer',
  subject: { permission: 'billing:manage' },
  answer: dto.subscriptionAnswer,
  errors: ['conflict'],
} satisfies Partial<RouteSpec>;

const CHARGES = {
  ...MANAGES,
  subject: { permission: 'billing:manage', rateLimit: 'credits' },
  errors: ['payment_failed', 'conflict', 'already_subscribed', 'idempotency_conflict'],
} satisfies Partial<RouteSpec>;

@Controller('api/billing')
export class SubscriptionsController {
  constructor(
    private readonly views: SubscriptionViews,
    private readonly checkouts: PlanCheckouts,
    private readonly changes: PlanChanges,
    private readonly lifecycle: SubscriptionLifecycle,
    private readonly customerSync: CustomerSync,
    private readonly catalogs: Catalogs,
  ) {}

  @Post('checkout')
  @Route({
    ...CHARGES,
    summary: 'Start the purchase of a plan',
    body: dto.planCheckoutRequest,
    answer: dto.planCheckoutAnswer,
  })
  checkout(@Call() { caller, subject, input }: RouteCall<dto.PlanCheckoutRequest>): Promise<dto.PlanCheckoutAnswer> {
    requirePlan(caller, this.catalogs.current.plans.get(input.plan));
    return this.checkouts.start(subject, input);
  }

  @Get('subscriptions')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:read' },
    summary: 'List the subscriptions and purchases, newest first',
    description: 'Those that have ended are listed too.',
    query: fields({ ...subjectFields, ...pageFields }),
    answer: pageOf(dto.subscriptionAnswer),
  })
  list(@Call() { subject, input }: RouteCall<PageRequest>): Promise<Page<dto.SubscriptionAnswer>> {
    return this.views.list({ accountId: subject.accountId }, input);
  }

  @Post('sync')
  @Route({
    access: 'customer',
    subject: { permission: 'billing:read', rateLimit: 'credits' },
    summary: 'Refetch the account from Stripe now',
    body: dto.plainRequest,
    answer: pageOf(dto.subscriptionAnswer),
  })
  async sync(@Call() { subject: { accountId } }: RouteCall): Promise<Page<dto.SubscriptionAnswer>> {
    await this.customerSync.run(accountId);
    return this.views.list({ accountId }, {});
  }

  @Post('subscriptions/:id/preview')
  @Route({
    ...MANAGES,
    summary: 'See what a change would cost',
    body: dto.previewRequest,
    answer: dto.previewAnswer,
    errors: CHARGES.errors,
  })
  async preview(@Id() id: string, @Call() call: RouteCall<dto.PreviewRequest>): Promise<dto.PreviewAnswer> {
    return this.changes.preview(await this.find(id, call, call.input.plan), call.input);
  }

  @Post('subscriptions/:id/change')
  @Route({
    ...CHARGES,
    summary: 'Change the plan, the interval or the seats',
    description:
      'An upgrade applies once its prorated invoice is paid. Any other change waits for the end of the term.',
    body: dto.changeRequest,
  })
  async change(@Id() id: string, @Call() call: RouteCall<dto.ChangeRequest>): Answer {
    return this.views.present(await this.changes.change(await this.find(id, call, call.input.plan), call.input));
  }

  @Post('subscriptions/:id/cancel')
  @Route({ ...MANAGES, summary: 'Cancel a subscription', body: dto.cancelRequest })
  cancel(@Id() id: string, @Call() call: RouteCall<{ immediately?: boolean }>): Answer {
    return this.act(id, call, (ref) => this.lifecycle.cancel(ref, call.input.immediately));
  }

  @Post('subscriptions/:id/restore')
  @Route({ ...MANAGES, summary: 'Undo a cancellation or a scheduled change', body: dto.stateRequest })
  restore(@Id() id: string, @Call() call: RouteCall): Answer {
    return this.act(id, call, (ref) => this.lifecycle.restore(ref));
  }

  @Post('subscriptions/:id/pause')
  @Route({ ...MANAGES, summary: 'Pause a subscription', description: 'It refunds nothing.', body: dto.stateRequest })
  pause(@Id() id: string, @Call() call: RouteCall): Answer {
    return this.act(id, call, (ref) => this.lifecycle.pause(ref));
  }

  @Post('subscriptions/:id/resume')
  @Route({
    ...CHARGES,
    summary: 'Resume a paused subscription',
    description: 'Inside the paid term it is free. Later it starts a new paid term.',
    body: dto.resumeRequest,
  })
  resume(@Id() id: string, @Call() call: RouteCall<{ idempotencyKey?: string }>): Answer {
    return this.act(id, call, (ref) => this.lifecycle.resume(ref, call.input.idempotencyKey));
  }

  private async act(id: string, call: RouteCall, work: (ref: Ref) => Promise<Subscription>): Answer {
    return this.views.present(await work(await this.find(id, call)));
  }

  private async find(id: string, { caller, subject }: RouteCall, nextPlan?: string): Promise<Ref> {
    const found = await this.views.find(id, subject.accountId);
    await this.catalogs.loadVersions([found.planVersionId]);
    requirePlan(caller, this.catalogs.version(found.planVersionId));
    if (nextPlan) requirePlan(caller, this.catalogs.current.plans.get(nextPlan));
    return found;
  }
}
