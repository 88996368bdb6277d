import { Injectable } from '@nestjs/common';
import { Catalogs } from '../../catalog/catalogs.js';
import { PlanPrices } from '../../catalog/prices/plan-prices.js';
import { SubscriptionProvider, type ItemChange, type Upgrade } from '../../payments/subscription-provider.js';
import { Clock, isoTime, MINUTE_MS, SECOND_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { invalid, Refusal } from '../../platform/errors.js';
import { fromMicros } from '../../platform/money/micros.js';
import { requireRoom } from '../overlap.js';
import { SubscriptionBook } from '../subscription-book.js';
import { refusedIn, SubscriptionEditor, type Fresh, type Ref } from './subscription-editor.js';
import { statusOf, type Interval, type Subscription } from '../subscription.js';
import type { ChangeRequest, PreviewAnswer, PreviewRequest } from '../subscriptions.dto.js';
import { isSameTerms, isUpgrade, termsToChangeTo } from '../in-force/terms.js';

const PREVIEW_LIFE_MS = 10 * MINUTE_MS;
/** The replica that made the preview may have a clock that is a little ahead. */
const REPLICA_SKEW_MS = 5 * SECOND_MS;

interface PlannedChange {
  /** `none` asks for what the subscription has already. */
  timing: 'now' | 'term_end' | 'none';
  change: ItemChange;
}

/** Changes of plan, interval and seats. A preview is the same plan without its last step. */
@Injectable()
export class PlanChanges {
  constructor(
    private readonly database: Database,
    private readonly editor: SubscriptionEditor,
    private readonly book: SubscriptionBook,
    private readonly provider: SubscriptionProvider,
    private readonly prices: PlanPrices,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  preview(ref: Ref, request: PreviewRequest): Promise<PreviewAnswer> {
    return this.editor.inspect(ref, 'changed', async (fresh) => {
      const { timing, change } = await this.plan(fresh, request);
      const at = this.prorationAt(fresh);
      const dueMicros = timing === 'now' ? await this.provider.preview(fresh.state, upgradeOf(fresh, change, at)) : 0n;
      return {
        amountDue: fromMicros(dueMicros),
        currency: this.catalogs.current.currency,
        immediate: timing === 'now',
        effectiveAt: isoTime(timing === 'term_end' ? change.item.periodEnd : at),
        prorationDate: isoTime(at),
      };
    });
  }

  change(ref: Ref, request: ChangeRequest): Promise<Subscription> {
    const { plan, interval, seats, idempotencyKey } = request;
    const work = async (fresh: Fresh): Promise<void> => {
      const { timing, change } = await this.plan(fresh, request);
      if (timing === 'now')
        return this.upgrade(fresh, upgradeOf(fresh, change, this.prorationAt(fresh, request.prorationDate)));
      await this.editor.dropWhatIsPlanned(fresh);
      if (timing === 'term_end') await this.provider.schedule(fresh.state, change);
    };
    return this.editor.edit(ref, 'changed', work, { idempotencyKey, request: [plan, interval, seats] });
  }

  private async plan(
    { subscription, current: { item, plan } }: Fresh,
    request: PreviewRequest,
  ): Promise<PlannedChange> {
    if (!['active', 'trialing'].includes(statusOf(subscription))) throw refusedIn(subscription, 'changed');
    if (!item.interval)
      throw new Refusal('conflict', 'This subscription has a custom term, and can be changed only in Stripe.');
    const { accountId, id, endsAt } = subscription;
    const present = { plan, term: item.interval, seats: item.seats };
    const members = await this.database.prisma.membership.count({ where: { orgId: accountId } });
    const wanted = termsToChangeTo(present, request, members, this.catalogs.current);
    const isSame = isSameTerms(present, wanted);
    if (endsAt && !isSame)
      throw new Refusal('conflict', 'This subscription is set to end. Restore it before changing it.');
    if (wanted.plan !== plan) {
      const others = (await this.book.all(accountId)).filter((other) => other.id !== id);
      requireRoom(others, wanted.plan, this.catalogs, this.clock.now());
    }
    // A price that finance has set stays, as long as only the seats change.
    const keepsPrice = wanted.plan === plan && wanted.term === present.term;
    const priceId = keepsPrice ? item.priceId : await this.prices.idOf(wanted.plan, wanted.term);
    return {
      timing: isSame ? 'none' : isUpgrade(present, wanted) ? 'now' : 'term_end',
      change: { item, priceId, seats: wanted.seats, interval: wanted.term as Interval },
    };
  }

  private async upgrade(fresh: Fresh, upgrade: Upgrade): Promise<void> {
    const { state, next } = fresh;
    await this.editor.dropWhatIsPlanned(fresh);
    try {
      const unpaid = await this.provider.upgrade(state, upgrade);
      if (unpaid) await this.editor.refuseUnpaid(unpaid);
    } catch (error) {
      // An upgrade that came to nothing leaves the downgrade that was scheduled.
      const isOver = error instanceof Refusal && error.status < 500 && !error.fields.paymentUrl;
      if (isOver && next) await this.provider.schedule(state, { item: upgrade.item, ...next.item });
      throw error;
    }
  }

  private prorationAt({ current: { item } }: Fresh, previewed?: Date): Date {
    const nowMs = this.clock.nowMs();
    if (!previewed) return new Date(Math.max(nowMs - (nowMs % SECOND_MS), item.periodStart.getTime()));
    const ageMs = nowMs - previewed.getTime();
    if (ageMs <= PREVIEW_LIFE_MS && ageMs >= -REPLICA_SKEW_MS && previewed >= item.periodStart) return previewed;
    throw invalid(
      'prorationDate',
      'must be that of a preview from the last 10 minutes and from this term; preview again',
    );
  }
}

function upgradeOf({ state }: Fresh, change: ItemChange, at: Date): Upgrade {
  return { ...change, prorationAt: state.status === 'trialing' ? null : at };
}
