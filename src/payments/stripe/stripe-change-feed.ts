import { Injectable } from '@nestjs/common';
import { getUnixTime } from 'date-fns/getUnixTime';
import { ChangeFeed, type FeedPage } from '../change-feed.js';
import { StripeClient } from './stripe-client.js';
import { eventOf } from './stripe-events.js';
import { subscriptionStateOf } from './stripe-subscription-state.js';
import { idOf, PAGE } from './stripe-values.js';

/** A cursor is the name of a list, a colon, and the id after which it goes on. */
@Injectable()
export class StripeChangeFeed extends ChangeFeed {
  constructor(private readonly stripe: StripeClient) {
    super();
  }

  read(since: Date, cursor: string | null): Promise<FeedPage> {
    const [list, id] = cursor?.split(':') ?? [];
    const after = id === '' ? undefined : id;
    return list === 'events' ? this.events(since, after) : this.subscriptions(after);
  }

  private async subscriptions(after: string | undefined): Promise<FeedPage> {
    const params = { status: 'all', ...PAGE, starting_after: after };
    const { data, has_more: hasMore } = await this.stripe.call((api) => api.subscriptions.list(params));
    const entries = data.map((subscription) => ({
      cursor: `subscriptions:${subscription.id}`,
      customerId: idOf(subscription.customer),
      subscription: subscriptionStateOf(subscription, new Map()),
    }));
    return { entries, nextCursor: hasMore ? `subscriptions:${data.at(-1)?.id}` : 'events:' };
  }

  /** The types are picked here, because Stripe filters by 20 at most. */
  private async events(since: Date, after: string | undefined): Promise<FeedPage> {
    const params = { created: { gte: getUnixTime(since) }, ...PAGE, starting_after: after };
    const { data, has_more: hasMore } = await this.stripe.call((api) => api.events.list(params));
    const entries = data.flatMap((payload) => {
      const event = eventOf(payload);
      return event ? { cursor: `events:${event.id}`, customerId: event.customerId, event } : [];
    });
    return { entries, nextCursor: hasMore ? `events:${data.at(-1)?.id}` : null };
  }
}
