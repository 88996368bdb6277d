// Talk: a small product that places pretend calls. All of its billing is in this file and in page.jsx.
import { createServer } from 'node:http';
import { json, text } from 'node:stream/consumers';
import { createBillingClient, createGuards, isRefusal, verifyWebhook } from 'billing-hub-client';
import { fileQueue } from 'billing-hub-client/node';

const LONGEST_CALL_MINUTES = 15;

// A real product takes the user from its own sign-in.
const userOf = () => ({ userEmail: 'pat@example.com' });

export function createTalk({ hubUrl, apiKey, queueFolder, assets, webhookSecret }) {
  const billing = createBillingClient({ baseUrl: hubUrl, apiKey, product: 'talk', queue: fileQueue(queueFolder) });
  const { requireFeature } = createGuards(billing, userOf);
  const events = new Map();

  async function placeCall(request) {
    const minutes = Number((await json(request)).minutes);
    if (!(minutes > 0 && minutes <= LONGEST_CALL_MINUTES)) return [400, { message: 'A call lasts up to 15 minutes.' }];
    // Nobody knows how long a call will be, so the longest is held and the real length settled.
    const hold = { ...userOf(request), usageType: 'voice_minute', quantity: LONGEST_CALL_MINUTES };
    return billing.withHold(hold, ({ used }) => {
      used(minutes);
      return [200, { message: `You talked for ${minutes} minutes.` }];
    });
  }

  async function receiveEvent(request) {
    const event = await verifyWebhook({ secret: webhookSecret(), body: await text(request), headers: request.headers });
    events.set(event.id, event);
    return [200, {}];
  }

  const routes = {
    'POST /api/token': async (request) => [200, await billing.createToken(userOf(request))],
    'POST /api/calls': placeCall,
    'POST /api/recordings': () => [200, { message: 'Your next call will be recorded.' }],
    'POST /webhooks/billing': receiveEvent,
    'GET /api/events': () => [200, [...events.values()].slice(-6).reverse()],
  };
  const guards = { 'POST /api/recordings': requireFeature('call_recording') };

  return createServer((request, response) => {
    const path = request.url.split('?')[0];
    const name = `${request.method} ${path}`;
    const asset = assets.get(path);
    if (asset) return response.setHeader('content-type', asset.type).end(asset.content);
    const run = async (failure) => {
      const [status, body] = await answer(failure ? () => Promise.reject(failure) : routes[name], request);
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    };
    return guards[name] ? guards[name](request, response, run) : run();
  });
}

async function answer(route, request) {
  try {
    return route ? await route(request) : [404, { message: 'There is no such page.' }];
  } catch (error) {
    if (isRefusal(error) && error.status === 402) return [402, error.body];
    if (error.name === 'WebhookError') return [400, { message: error.message }];
    console.error(error);
    return [500, { message: 'Something went wrong.' }];
  }
}
