import type { ProviderEvent } from './payment-provider.js';
import type { SubscriptionState } from './subscription-provider.js';

/** What work in bulk may ask of Stripe, which allows 25 a second. The rest is left to customers. */
export const BULK_REQUESTS_PER_SECOND = 8;

/** A subscription comes without its schedule, invoice and card. `cursor` resumes after the entry. */
type FeedEntry = { cursor: string; customerId: string | null } & (
  { subscription: SubscriptionState; event?: undefined } | { event: ProviderEvent; subscription?: undefined }
);

export interface FeedPage {
  entries: FeedEntry[];
  /** Null after the last page. */
  nextCursor: string | null;
}

/** All of the provider's subscriptions, and then the events since a time that would have set off a sync. */
export abstract class ChangeFeed {
  /** Each page takes one request. */
  abstract read(since: Date, cursor: string | null): Promise<FeedPage>;
}
