import { Injectable } from '@nestjs/common';
import { grants } from '../../auth/permissions.js';
import type { PlanVersion } from '../../catalog/catalog.js';
import { Catalogs } from '../../catalog/catalogs.js';
import { presentPlan } from '../../catalog/plans.dto.js';
import { Clock, isoTime } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { speaksFor, type RouteCall } from '../../platform/http/call.js';
import { SubscriptionBook } from '../../subscriptions/subscription-book.js';
import { isLive } from '../../subscriptions/subscription.js';
import { hasHadTrial } from '../../subscriptions/trials.js';
import type { AccountAnswer } from './account.dto.js';

@Injectable()
export class AccountViews {
  constructor(
    private readonly database: Database,
    private readonly book: SubscriptionBook,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  async of({ caller, subject }: RouteCall): Promise<AccountAnswer> {
    const { accountId: id, userId, membership } = subject;
    const { prisma } = this.database;
    const permissions = membership?.permissions ?? (userId === null ? ['billing:read'] : ['*']);
    const user = userId === null ? null : await prisma.user.findUnique({ where: { id: userId } });
    const plans = grants(permissions, 'billing:read') ? await this.plansOf(id) : [];
    return {
      id,
      user: user && { id: user.id, userId: user.externalId, email: user.email },
      org: await prisma.organisation.findUnique({ where: { id }, select: { id: true, name: true, slug: true } }),
      role: membership?.role ?? null,
      permissions,
      products: [...this.catalogs.current.products.keys()].filter((product) => speaksFor(caller, product)),
      trialAvailable: !(await hasHadTrial(prisma, subject)),
      plans: plans.map((plan) => presentPlan(plan, this.catalogs.current)),
      returnUrl: (caller.kind === 'browser' && caller.returnUrl) || null,
      now: isoTime(this.clock.now()),
    };
  }

  private async plansOf(accountId: string): Promise<PlanVersion[]> {
    const { plans, retiredPlans } = this.catalogs.current;
    const versions = (await this.book.all(accountId)).flatMap((subscription) => {
      const plan = this.catalogs.version(subscription.planVersionId);
      const successor = plan.endsTo ? (plans.get(plan.endsTo) ?? retiredPlans.get(plan.endsTo)) : undefined;
      const next = subscription.nextPlanVersionId === null ? [] : this.catalogs.version(subscription.nextPlanVersionId);
      return [isLive(subscription) ? [plan, next].flat() : [], successor ?? []].flat();
    });
    return [...new Map(versions.map((plan) => [plan.id, plan])).values()];
  }
}
