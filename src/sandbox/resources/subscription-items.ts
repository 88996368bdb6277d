import { endpoint, type Resource } from '../api/endpoint.js';
import { given, text } from '../api/params.js';
import type { Books } from '../books.js';
import { noSuch } from '../stripe-error.js';
import { changeParams } from '../subscribing/change-plan.js';
import { changeSubscription } from '../subscribing/change.js';
import { itemParam } from '../subscribing/items.js';
import { liveSubscriptions, type Subscription, type SubscriptionItem } from '../subscribing/subscription.js';
import { catchUp } from '../subscribing/timeline.js';

const PATH = '/v1/subscription_items';
const TYPE = 'subscription_item';

const change = {
  ...itemParam.partial().shape,
  ...changeParams.pick({ payment_behavior: true, proration_behavior: true, proration_date: true }).shape,
};

/** Items are stored inside their subscriptions. */
async function ownerOf(books: Books, id: string): Promise<Subscription> {
  const owner = (await liveSubscriptions(books)).find(({ items }) => items.data.some((item) => item.id === id));
  if (!owner) throw noSuch(TYPE, id);
  return catchUp(books, owner);
}

function itemOf({ items }: Subscription, id: string): SubscriptionItem {
  const found = items.data.find((item) => item.id === id);
  if (!found) throw noSuch(TYPE, id);
  return found;
}

export const subscriptionItems: Resource = {
  type: TYPE,
  endpoints: [
    endpoint(
      `GET ${PATH}`,
      { subscription: text(255) },
      async (books, { subscription }) =>
        (await books.get<Subscription>('subscription', subscription, 'subscription')).items,
    ),
    endpoint(`GET ${PATH}/:id`, {}, async (books, _, id) => itemOf(await ownerOf(books, id), id)),
    endpoint(`POST ${PATH}/:id`, change, async (books, { price, quantity, metadata, ...rest }, id) => {
      const items = [{ id, ...given({ price, quantity, metadata }) }];
      return itemOf(await changeSubscription(books, await ownerOf(books, id), { ...rest, items }), id);
    }),
  ],
};
