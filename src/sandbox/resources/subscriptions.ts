import { z } from 'zod';
import { endpoint, listing, retrieval, type Resource } from '../api/endpoint.js';
import { noSuch } from '../stripe-error.js';
import { changeParams } from '../subscribing/change-plan.js';
import { changeSubscription } from '../subscribing/change.js';
import { cancelParams, cancelSubscription } from '../subscribing/ending.js';
import { pauseParams, pauseSubscription, resumeParams, resumeSubscription } from '../subscribing/pausing.js';
import { startParams, startSubscription } from '../subscribing/start.js';
import { ENDED_STATUSES, hasEnded, LIVE_STATUSES, type Subscription } from '../subscribing/subscription.js';
import { catchUp, currentSubscription } from '../subscribing/timeline.js';

const PATH = '/v1/subscriptions';
const TYPE = 'subscription';

const statuses = z
  .enum([...LIVE_STATUSES, ...ENDED_STATUSES, 'all', 'ended'])
  .optional()
  .transform((status) => {
    if (status === 'all') return undefined;
    return status === 'ended' ? ENDED_STATUSES : (status ?? LIVE_STATUSES);
  });

export const subscriptions: Resource = {
  type: TYPE,
  endpoints: [
    listing(PATH, TYPE, ['customer', 'collection_method', { param: 'status', field: 'status', wanted: statuses }]),
    retrieval(PATH, TYPE),
    endpoint(`POST ${PATH}`, startParams.shape, (books, params) => startSubscription(books, params)),
    endpoint(`POST ${PATH}/:id`, changeParams.shape, async (books, params, id) =>
      changeSubscription(books, await currentSubscription(books, id), params),
    ),
    endpoint(`POST ${PATH}/:id/pause`, pauseParams.shape, async (books, params, id) =>
      pauseSubscription(books, await currentSubscription(books, id), params),
    ),
    endpoint(`POST ${PATH}/:id/resume`, resumeParams.shape, async (books, params, id) =>
      resumeSubscription(books, await currentSubscription(books, id), params),
    ),
    endpoint(`DELETE ${PATH}/:id`, cancelParams.shape, async (books, params, id) => {
      const subscription = await currentSubscription(books, id);
      if (hasEnded(subscription)) throw noSuch(TYPE, id);
      return cancelSubscription(books, subscription, params);
    }),
  ],
  async whenDue(books, subscription: Subscription) {
    await catchUp(books, subscription);
  },
};
