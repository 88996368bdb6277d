import { Controller, Param, Post } from '@nestjs/common';
import { CustomerSync } from '../../accounts/customers/customer-sync.js';
import { Database } from '../../platform/database/database.js';
import { notFound } from '../../platform/errors.js';
import { idOf } from '../../platform/http/call.js';
import { pageOf, type Page } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import { SubscriptionViews } from '../subscription-views.js';
import { subscriptionAnswer, type SubscriptionAnswer } from '../subscriptions.dto.js';

@Controller('api/admin/customers')
export class ForcedSyncController {
  constructor(
    private readonly database: Database,
    private readonly customerSync: CustomerSync,
    private readonly views: SubscriptionViews,
  ) {}

  @Post(':id/sync')
  @Route({
    access: 'admin',
    summary: 'Refetch any account from Stripe now',
    description: "The id is a user's or an organisation's. The answer has its subscriptions, newest first.",
    answer: pageOf(subscriptionAnswer),
  })
  async sync(@Param('id', idOf('customer')) id: string): Promise<Page<SubscriptionAnswer>> {
    if (!(await this.database.prisma.account.findUnique({ where: { id } }))) throw notFound('customer');
    await this.customerSync.run(id);
    return this.views.list({ accountId: id }, {});
  }
}
