import { Injectable } from '@nestjs/common';
import { SubscriptionProvider } from '../../payments/subscription-provider.js';
import { Clock } from '../../platform/clock.js';
import { SubscriptionBook } from '../subscription-book.js';
import { refusedIn, SubscriptionEditor, type Fresh, type Ref } from './subscription-editor.js';
import { earliest, isLive, statusOf, type Subscription } from '../subscription.js';
import { termEndOf } from '../subscriptions.dto.js';

/** These have no running term to wait for. */
const STATUSES_THAT_END_AT_ONCE = ['paused', 'unpaid', 'incomplete'];

/** Ending, restoring, pausing and resuming. Asking for the state that a subscription has already changes nothing. */
@Injectable()
export class SubscriptionLifecycle {
  constructor(
    private readonly editor: SubscriptionEditor,
    private readonly book: SubscriptionBook,
    private readonly provider: SubscriptionProvider,
    private readonly clock: Clock,
  ) {}

  async cancel(ref: Ref, immediately = false): Promise<Subscription> {
    const found = await this.book.find(ref.accountId, ref.id);
    if (!isLive(found)) return found;
    if (found.source === 'given') return this.endLocally(ref, immediately);
    return this.editor.edit(ref, 'canceled', async (fresh) => {
      const { state, subscription, current } = fresh;
      if (!isLive(subscription)) return;
      await this.editor.dropWhatIsPlanned(fresh);
      if (immediately || STATUSES_THAT_END_AT_ONCE.includes(state.status)) await this.provider.cancelNow(state.id);
      else if (!state.endsAt || state.endsAt > current.item.periodEnd) await this.provider.cancelAtTermEnd(state.id);
    });
  }

  /** For a plan that Stripe does not bill. */
  endLocally({ accountId, id }: Ref, immediately: boolean): Promise<Subscription> {
    const now = this.clock.now();
    return this.book.amend(accountId, id, (before) => ({
      endsAt: earliest(before.endsAt, immediately ? now : termEndOf(before, now.getTime())),
    }));
  }

  restore(ref: Ref): Promise<Subscription> {
    return this.editor.edit(ref, 'restored', async (fresh) => {
      if (!isLive(fresh.subscription)) throw refusedIn(fresh.subscription, 'restored');
      await this.editor.dropWhatIsPlanned(fresh);
      if (fresh.state.endsAt) await this.provider.restore(fresh.state);
    });
  }

  pause(ref: Ref): Promise<Subscription> {
    return this.editor.edit(ref, 'paused', async (fresh) => {
      const status = statusOf(fresh.subscription);
      if (status === 'paused') return;
      if (status !== 'active') throw refusedIn(fresh.subscription, 'paused');
      await this.editor.dropWhatIsPlanned(fresh);
      await this.provider.pause(fresh.state.id);
    });
  }

  resume(ref: Ref, idempotencyKey: string | undefined): Promise<Subscription> {
    const work = async ({ state, subscription }: Fresh): Promise<void> => {
      if (state.status === 'active' || state.status === 'trialing') return;
      if (state.status !== 'paused') throw refusedIn(subscription, 'resumed');
      const isPaidUp = subscription.termEnd !== null && this.clock.now() < subscription.termEnd;
      // An earlier try may have left its invoice open for the customer to confirm.
      if (!isPaidUp && state.latestInvoice?.status === 'open') await this.provider.voidInvoice(state.latestInvoice.id);
      const unpaid = await this.provider.resume(state.id, !isPaidUp);
      if (unpaid) await this.editor.refuseUnpaid(unpaid);
    };
    return this.editor.edit(ref, 'resumed', work, { idempotencyKey, request: null });
  }
}
