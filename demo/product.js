// Stands in for a product's backend: it receives webhooks, and sends one customer to their billing page.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

export async function startProduct(hub, userEmail) {
  /** The types of event that it answers with a 500. */
  const failing = new Set();

  async function answer(request, response) {
    if (request.method === 'POST') {
      const { type } = await json(request);
      return failing.has(type) ? response.writeHead(500).end('The handler crashed') : response.end('ok');
    }
    // A token lasts 15 minutes, so each visit gets its own.
    const { url } = await hub.call('POST', '/api/billing/tokens', { userEmail });
    response.writeHead(303, { location: url }).end();
  }

  const server = createServer((request, response) => {
    answer(request, response).catch((error) => response.writeHead(502).end(error.message));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, failing };
}
