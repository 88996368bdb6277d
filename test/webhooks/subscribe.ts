import { ok } from '../support/api-client.js';
import { Receiver } from '../support/receiver.js';

export const ENDPOINTS = '/api/admin/webhook-endpoints';

/** Gives a way to add an endpoint with a receiver of its own. Both are removed after the test. */
export function useEndpoints(hub) {
  const added = [];
  afterEach(async () => {
    for (const { path, receiver } of added.splice(0)) {
      await hub.admin.delete(path);
      receiver.close();
    }
  });
  return async (terms = {}) => {
    const receiver = await Receiver.start();
    const { id, secret } = await ok(hub.admin.post(ENDPOINTS, { url: receiver.url, ...terms }));
    const path = `${ENDPOINTS}/${id}`;
    const endpoint = {
      id,
      secret,
      path,
      receiver,
      read: () => ok(hub.admin.get(path)),
      edit: (change) => ok(hub.admin.patch(path, change)),
      test: (type?) => ok(hub.admin.post(`${path}/test`, { type })),
      deliveries: async (query?) => (await ok(hub.admin.get(`${path}/deliveries`, query))).data,
      /** Settles, and gives what has arrived in the order of each account's sequence. */
      events: async () => {
        await hub.settle();
        return receiver.events(secret).sort((a, b) => a.sequence - b.sequence);
      },
    };
    added.push(endpoint);
    return endpoint;
  };
}
