// `npm run demo`: a sandbox of its own, with four months of made-up customers.
import { fileURLToPath } from 'node:url';
import { startProduct } from './product.js';
import { startSandbox } from './sandbox.js';
import { FEATURED, storyStart, tellStory } from './story.js';

console.log('Starting a sandbox, and filling it with four months of made-up customers…');

// The clock only moves forward. So it begins in the past, and the story ends at the real time.
const start = storyStart(Date.now());
const hub = await startSandbox({
  CATALOG: fileURLToPath(new URL('catalog.yaml', import.meta.url)),
  SANDBOX_START: start.toISOString(),
  RATE_LIMITS: 'off',
});

try {
  const product = await startProduct(hub, FEATURED);
  await tellStory(hub, product, start, (month) => console.log(`  ${month}`));
  console.log(`
The demo is ready.
  Console        ${hub.url}/console
  Admin key      ${hub.adminKey}
  Billing page   ${product.url}/billing (as ${FEATURED})

Ctrl-C stops it, and forgets its data.`);
} catch (error) {
  hub.fail(error);
}
