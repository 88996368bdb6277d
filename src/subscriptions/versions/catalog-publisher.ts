import { Injectable } from '@nestjs/common';
import type { PlanVersion } from '../../catalog/catalog.js';
import type { CatalogDiff } from '../../catalog/catalog-diff.js';
import type { CatalogContent } from '../../catalog/catalog-schema.js';
import { Catalogs } from '../../catalog/catalogs.js';
import { toPlanVersion } from '../../catalog/plan-terms.js';
import { PlanPrices, productIdOf } from '../../catalog/prices/plan-prices.js';
import { PriceProvider } from '../../payments/price-provider.js';
import { Clock } from '../../platform/clock.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { Mutex } from '../../platform/database/mutex.js';
import { Unavailable } from '../../platform/errors.js';
import { backoffMs } from '../../platform/jobs/backoff.js';
import { DueWork } from '../../platform/jobs/due-work.js';
import { Logger } from '../../platform/logger.js';
import { SubscriptionBook } from '../subscription-book.js';
import { isLive, versionIdsOf, type Subscription } from '../subscription.js';
import { stepsFor, type PublishingStep } from './publishing-steps.js';
import { holdersOf } from './subscribers.js';

/** The id of a version that is not stored yet. */
const UNSTORED = -1;

/** Keeps Stripe's products and prices in step with the catalog, so that no checkout has to wait for them. */
@Injectable()
export class CatalogPublisher {
  constructor(
    private readonly database: Database,
    private readonly catalogs: Catalogs,
    private readonly prices: PlanPrices,
    private readonly provider: PriceProvider,
    private readonly mutex: Mutex,
    private readonly clock: Clock,
    logger: Logger,
    book: SubscriptionBook,
    dueWork: DueWork,
  ) {
    book.onChange((tx, after, before) => this.noticeRetired(tx, after, before));
    dueWork.register({
      name: 'catalog',
      dueAtSql: 'SELECT min(due_at) FROM catalog_syncs',
      runDue: () =>
        this.publish().catch((err: unknown) =>
          logger.warn('Cannot copy the catalog to Stripe, and will try again', { err }),
        ),
    });
  }

  /** What `publish` would do once the file is applied. It does not ask Stripe. */
  preview(file: CatalogContent, { newVersions }: CatalogDiff): Promise<PublishingStep[]> {
    const unstored = newVersions.map((version) => toPlanVersion({ ...version, id: UNSTORED }));
    return this.steps([...this.catalogs.allVersions(), ...unstored], new Set(Object.keys(file.plans)), file.currency);
  }

  publish(): Promise<void> {
    return this.mutex.run('catalog-sync', async () => {
      const { catalogSync: table } = this.database.prisma;
      // Read before the catalog, so that a request which arrives meanwhile stays for the next run.
      const requests = await table.findMany();
      const where = { id: { in: requests.map(({ id }) => id) } };
      try {
        await this.catalogs.refresh();
        const { plans, currency } = this.catalogs.current;
        await this.takeAll(await this.steps(this.catalogs.allVersions(), new Set(plans.keys()), currency));
      } catch (error) {
        const failures = requests.reduce((most, request) => Math.max(most, request.failures), 0);
        const dueAt = this.clock.after(backoffMs(failures));
        await table.updateMany({ where, data: { failures: failures + 1, dueAt } });
        throw error;
      }
      await table.deleteMany({ where });
    });
  }

  private async steps(versions: PlanVersion[], offered: Set<string>, currency: string): Promise<PublishingStep[]> {
    const { planProduct, planPrice, subscription } = this.database.prisma;
    const [products, allPrices] = await Promise.all([planProduct.findMany(), planPrice.findMany()]);
    const steps: PublishingStep[] = [];
    for (const [key, plan] of new Map(versions.map((version) => [version.key, version]))) {
      const ids = versions.filter((version) => version.key === key).map(({ id }) => id);
      const isOffered = offered.has(key);
      const isActive = isOffered || (await subscription.findFirst({ where: holdersOf(ids) })) !== null;
      const product = products.find((stored) => stored.plan === key);
      const prices = allPrices.filter(({ planVersionId }) => ids.includes(planVersionId));
      steps.push(...stepsFor({ plan, isOffered, isActive, product, prices }, currency));
    }
    return steps;
  }

  /** One price that Stripe refuses does not hold up the others. */
  private async takeAll(steps: PublishingStep[]): Promise<void> {
    const refusals: unknown[] = [];
    for (const step of steps) {
      await this.take(step).catch((error: unknown) => {
        if (error instanceof Unavailable) throw error;
        refusals.push(error);
      });
    }
    if (refusals.length > 0) throw refusals[0];
  }

  private async take(step: PublishingStep): Promise<void> {
    if (step.action === 'price') return void (await this.prices.idOf(step.plan, step.term));
    const { key: plan, name } = step.plan;
    await this.provider.putProduct({ id: productIdOf(plan), name, plan }, step.isActive);
    const sent = { name, isActive: step.isActive };
    await this.database.prisma.planProduct.upsert({ where: { plan }, create: { plan, ...sent }, update: sent });
  }

  /** Whoever leaves a retired plan may be its last subscriber, and a checkout that was still open may bring a new one. */
  private async noticeRetired(tx: Transaction, after: Subscription, before: Subscription | null): Promise<void> {
    const retiredOf = (one: Subscription | null): string =>
      (one && isLive(one) ? versionIdsOf(one) : [])
        .map((id) => this.catalogs.version(id).key)
        .filter((key) => this.catalogs.current.retiredPlans.has(key))
        .join();
    if (retiredOf(before) !== retiredOf(after)) await tx.catalogSync.createMany({ data: { dueAt: this.clock.now() } });
  }
}
