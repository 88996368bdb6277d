import { Injectable } from '@nestjs/common';
import { Catalogs } from '../../catalog/catalogs.js';
import { isoTime } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { fromMicros } from '../../platform/money/micros.js';
import { LIVE } from './subscribers.js';
import type { CatalogAnswer } from './versions.dto.js';

@Injectable()
export class CatalogOverview {
  constructor(
    private readonly database: Database,
    private readonly catalogs: Catalogs,
  ) {}

  async read(): Promise<CatalogAnswer> {
    const { subscription, catalogSync } = this.database.prisma;
    await this.catalogs.refresh();
    const counts = await subscription.groupBy({ by: ['planVersionId'], where: LIVE, _count: true });
    const { revision, appliedAt, currency, products, plans, retiredPlans } = this.catalogs.current;
    return {
      revision,
      appliedAt: isoTime(appliedAt),
      currency,
      isInStripe: (await catalogSync.count()) === 0,
      products: [...products.values()].map(({ key, name, isRetired, meters }) => ({
        key,
        name,
        retired: isRetired,
        meters: [...meters.values()].map((meter) => ({ key: meter.key, name: meter.name })),
      })),
      plans: [...plans.values(), ...retiredPlans.values()].map(({ key, name, members }) => {
        const versions = this.catalogs
          .allVersions()
          .filter((plan) => plan.key === key)
          .map((plan) => ({
            version: plan.version,
            name: plan.name,
            price: Object.fromEntries(
              Object.entries(plan.priceMicros).map(([term, micros]) => [term, fromMicros(micros)]),
            ),
            subscribers: counts.find(({ planVersionId }) => planVersionId === plan.id)?._count ?? 0,
          }));
        const subscribers = versions.reduce((sum, version) => sum + version.subscribers, 0);
        return { key, name, retired: !plans.has(key), perSeat: members === 'per_seat', subscribers, versions };
      }),
    };
  }
}
