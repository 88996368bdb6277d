// A product's process, for a test that kills it.
import { createBillingClient } from 'billing-hub-client';
import { fileQueue } from 'billing-hub-client/node';

const { HUB_URL: baseUrl, HUB_KEY: apiKey, QUEUE, USER_EMAIL: userEmail, NOW } = process.env;
const billing = createBillingClient({
  baseUrl,
  apiKey,
  product: 'talk',
  queue: fileQueue(QUEUE),
  now: () => new Date(NOW),
});

if (process.argv[2] === 'flush') {
  process.exitCode = (await billing.flush()).isEmpty ? 0 : 1;
} else {
  for (let count = 0; count < 500; count++) await billing.track({ userEmail, usageType: 'api_call', quantity: 1 });
  console.log('tracked');
  setInterval(() => undefined, 1000);
}
