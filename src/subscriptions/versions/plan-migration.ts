import { Injectable } from '@nestjs/common';
import type { PlanVersion } from '../../catalog/catalog.js';
import { Catalogs } from '../../catalog/catalogs.js';
import { planOf } from '../../catalog/lookups.js';
import { PlanPrices } from '../../catalog/prices/plan-prices.js';
import { BULK_REQUESTS_PER_SECOND } from '../../payments/change-feed.js';
import { SubscriptionProvider, type ItemState } from '../../payments/subscription-provider.js';
import { Clock } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { invalid, messageOf, Refusal } from '../../platform/errors.js';
import { withoutSecrets } from '../../platform/logger.js';
import { Pacer } from '../../platform/pacer.js';
import type { Planned } from '../sync/from-provider.js';
import { requireRoom } from '../overlap.js';
import { SubscriptionBook } from '../subscription-book.js';
import { SubscriptionEditor, type Fresh } from '../changes/subscription-editor.js';
import { isLive, type Interval, type Subscription } from '../subscription.js';
import { holdersOf } from './subscribers.js';
import type { MigrationAnswer, MigrationRequest } from './versions.dto.js';

/** About what the refetch, the change and the sync after it take. */
const REQUESTS_PER_MOVE = 8;

interface Move {
  /** The ids of the versions that are left. */
  from: number[];
  to: PlanVersion;
}

/** Moves a plan's subscribers to its newest version. The terms apply at once, and the price from the next renewal. */
@Injectable()
export class PlanMigration {
  private readonly pacer: Pacer;

  constructor(
    private readonly database: Database,
    private readonly catalogs: Catalogs,
    private readonly book: SubscriptionBook,
    private readonly editor: SubscriptionEditor,
    private readonly provider: SubscriptionProvider,
    private readonly prices: PlanPrices,
    private readonly clock: Clock,
  ) {
    this.pacer = new Pacer(BULK_REQUESTS_PER_SECOND, clock);
  }

  async run({ plan, fromVersion, dryRun = false }: MigrationRequest): Promise<MigrationAnswer> {
    await this.catalogs.refresh();
    const move = this.moveFor(plan, fromVersion);
    const answer: MigrationAnswer = { plan, toVersion: move.to.version, dryRun, moved: [], failed: [] };
    const holders = await this.database.prisma.subscription.findMany({
      where: holdersOf(move.from),
      orderBy: { position: 'asc' },
    });
    for (const holder of holders) {
      const { id: subscriptionId, accountId, planVersionId, nextPlanVersionId } = holder;
      const left = move.from.includes(planVersionId) ? planVersionId : (nextPlanVersionId ?? planVersionId);
      const entry = { subscriptionId, accountId, fromVersion: this.catalogs.version(left).version };
      try {
        await this.check(holder, move);
        if (!dryRun) await this.migrate(holder, move);
        answer.moved.push(entry);
      } catch (error) {
        answer.failed.push({ ...entry, message: withoutSecrets(messageOf(error)) });
      }
    }
    return answer;
  }

  private moveFor(key: string, fromVersion: number | undefined): Move {
    const to = this.catalogs.current.retiredPlans.get(key) ?? planOf(this.catalogs.current, key);
    if (fromVersion !== undefined && fromVersion >= to.version) {
      throw invalid('fromVersion', `must be below ${to.version}, the newest version of "${key}"`);
    }
    const older = this.catalogs.allVersions().filter((plan) => plan.key === key && plan.version < to.version);
    return { to, from: older.filter(({ version }) => version === (fromVersion ?? version)).map(({ id }) => id) };
  }

  /** The refusals that need no word from Stripe, so that a dry run shows them too. */
  private async check(holder: Subscription, { from, to }: Move): Promise<void> {
    if (holder.interval && from.includes(holder.planVersionId)) termOf(to, holder.interval as Interval);
    if (holder.nextInterval && from.includes(holder.nextPlanVersionId ?? 0))
      termOf(to, holder.nextInterval as Interval);
    const others = (await this.book.all(holder.accountId)).filter(({ id }) => id !== holder.id);
    requireRoom(others, to, this.catalogs, this.clock.now());
  }

  private async migrate(holder: Subscription, move: Move): Promise<void> {
    if (holder.source !== 'stripe') return this.relabel(holder, move);
    await this.pacer.spend(REQUESTS_PER_MOVE);
    await this.editor.edit(holder, 'migrated', (fresh) => this.switchPrices(fresh, move));
  }

  private async relabel({ accountId, id }: Subscription, { from, to }: Move): Promise<void> {
    await this.book.amend(accountId, id, (now) =>
      isLive(now) && from.includes(now.planVersionId) ? { planVersionId: to.id } : {},
    );
  }

  private async switchPrices({ subscription, state, current, next }: Fresh, move: Move): Promise<void> {
    if (state.hasPendingUpdate) throw new Refusal('conflict', 'An upgrade is waiting for its payment.');
    const { item } = current;
    const change = { item, ...(await this.priced(subscription, current, move)) };
    const later = next && { item, ...(await this.priced(subscription, next, move)) };
    const isSwitch = change.priceId !== item.priceId;
    if (state.scheduleId && later) {
      if (isSwitch || later.priceId !== next.item.priceId)
        await this.provider.switchScheduledPrices(state.scheduleId, change, later);
    } else if (isSwitch) {
      if (state.scheduleId && (state.next ?? state.endsAt)) {
        throw new Refusal('conflict', 'This subscription has a custom schedule, and can be changed only in Stripe.');
      }
      // A schedule stays attached for a while after its change has taken effect.
      if (state.scheduleId) await this.provider.releaseSchedule(state.scheduleId);
      await this.provider.switchPrice(state, change);
    }
    if (!isSwitch) await this.relabel(subscription, move);
  }

  /** A price that finance has set is a deal with the customer, so it stays while the terms move. */
  private async priced(
    { accountId }: Subscription,
    { item, plan }: Planned<ItemState>,
    { from, to }: Move,
  ): Promise<Pick<ItemState, 'priceId' | 'seats'>> {
    const { planPrice, membership } = this.database.prisma;
    const { priceId, interval, seats } = item;
    if (!interval || !from.includes(plan.id) || !(await planPrice.findUnique({ where: { priceId } })))
      return { priceId, seats };
    const newPriceId = await this.prices.idOf(to, termOf(to, interval));
    if ((to.members === 'per_seat') === (plan.members === 'per_seat')) return { priceId: newPriceId, seats };
    const members = to.members === 'per_seat' ? await membership.count({ where: { orgId: accountId } }) : 1;
    return { priceId: newPriceId, seats: Math.max(1, members) };
  }
}

function termOf(plan: PlanVersion, interval: Interval): Interval {
  if (plan.priceMicros[interval] !== undefined) return interval;
  throw new Refusal('conflict', `Version ${plan.version} of "${plan.key}" has no price by the ${interval}.`);
}
