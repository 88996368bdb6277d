import 'reflect-metadata';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { StripeClient } from './stripe-client.js';

test("a 503 that is not in Stripe's form is an outage, and not a refusal", async () => {
  const gateway = createServer((_, answer) => {
    const headers = { 'content-type': 'application/json', 'stripe-should-retry': 'false', connection: 'close' };
    answer.writeHead(503, headers).end('{"error":"service_unavailable"}');
  });
  await once(gateway.listen(0, '127.0.0.1'), 'listening');
  const connection = { secretKey: 'sk_test_none', apiUrl: `http://127.0.0.1:${gateway.address().port}` };
  const calling = new StripeClient(connection, { settings: {} }).call((api) => api.charges.list());
  await expect(calling.finally(() => gateway.close())).rejects.toMatchObject({ code: 'service_unavailable' });
});
