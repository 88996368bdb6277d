import { Injectable } from '@nestjs/common';
import { Catalogs } from '../catalog/catalogs.js';
import type { Prisma } from '../generated/prisma/client.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { notFound } from '../platform/errors.js';
import { readPage, type Page, type PageRequest } from '../platform/http/paging.js';
import type { Ref } from './changes/subscription-editor.js';
import { versionIdsOf, type Subscription } from './subscription.js';
import { presentSubscription, type SubscriptionAnswer } from './subscriptions.dto.js';

/** Subscriptions as callers see them. A surplus one is never shown. */
@Injectable()
export class SubscriptionViews {
  constructor(
    private readonly database: Database,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  list(where: Prisma.SubscriptionWhereInput, page: PageRequest): Promise<Page<SubscriptionAnswer>> {
    const read = async (position: { lt?: bigint }, take: number): Promise<(Subscription & { position: bigint })[]> => {
      const query = { where: { ...where, isSurplus: false, position }, orderBy: { position: 'desc' as const }, take };
      const rows = await this.database.prisma.subscription.findMany(query);
      await this.catalogs.loadVersions(rows.flatMap(versionIdsOf));
      return rows;
    };
    return readPage(
      page,
      read,
      (row) => row.position,
      (row) => this.present(row),
    );
  }

  /** Without an account, as for an operator, it may be anyone's. */
  async find(id: string, accountId?: string): Promise<Ref & Pick<Subscription, 'source' | 'planVersionId'>> {
    const found = await this.database.prisma.subscription.findFirst({ where: { id, accountId, isSurplus: false } });
    if (!found) throw notFound('subscription');
    return found;
  }

  present(subscription: Subscription): SubscriptionAnswer {
    return presentSubscription(subscription, this.catalogs, this.clock.nowMs());
  }
}
