// For a wider search: BAD_INPUT_SEED=7 BAD_INPUT_RUNS=200 npm test -- test/bad-input
import fc from 'fast-check';
import { requireDocumented } from '../support/api-contract.js';
import { useHub } from '../support/hub.js';
import { Receiver } from '../support/receiver.js';
import { TAKES_EVENTS } from '../support/stripe.js';
import { goodRequest, namesOtherOrigin, ROUTES, send, serialise, spoilt, unstorableIn } from './requests.js';
import { toJson } from './values.js';
import { World } from './world.js';

const seed = Number(process.env.BAD_INPUT_SEED ?? 2071);
const runs = Number(process.env.BAD_INPUT_RUNS ?? 4);
/** Compiling every answer's schema, and a month of renewals, would each take longer than a short search itself. */
const isDeep = runs >= 20;
/** After one of these succeeds, what its path names is of no more use. */
const ENDS_A_THING = /^DELETE |\/(cancel|erase|leave|settle|release)$/;

let receiver, world;
const hub = useHub(TAKES_EVENTS);
const served = new Set();

beforeAll(async () => {
  receiver = await Receiver.start();
  world = await new World(hub, new URL(receiver.url).origin).start();
});
afterAll(() => receiver.close());

/** A long move of the clock is no bad input, but renews every subscription month by month. */
function movesClockFar(route, { body }) {
  if (route.path !== '/sandbox/clock') return false;
  const days = Number(toJson(body?.advanceDays ?? 0).replaceAll('"', ''));
  return days > 2 && days <= 36_500;
}

async function afterSuccess(route) {
  served.add(route.name);
  if (ENDS_A_THING.test(route.name)) world.forget(Object.values(route.kinds).at(-1));
  if (route.path === '/sandbox/faults') await hub.faults({ webhooks: 'normal', api: { count: 0 } });
}

/** Gives what is wrong with the answer, if anything is. */
async function attempt(route, request) {
  if (namesOtherOrigin(request.body, world.origin) || movesClockFar(route, request)) return [];
  const wire = serialise(route, request);
  try {
    let answer = await send(hub, wire);
    // A busy machine can cause one 503, but only the request can cause two.
    if (answer.status === 503) answer = await send(hub, wire);
    if (answer.status < 300) await afterSuccess(route);
    if (answer.status >= 500) throw new Error(`It gave ${answer.status} ${answer.text}`);
    if (isDeep && answer.type?.includes('json')) {
      requireDocumented(wire.method, wire.path, answer.status, JSON.parse(answer.text));
    }
    return [];
  } catch ({ message }) {
    const sent = [wire.path, JSON.stringify(wire.headers), wire.content ?? '', message];
    return [
      sent
        .map((part) =>
          String(part)
            .replace(/(.{1,12}?)\1{9,}/gsu, '$1…')
            .slice(0, 1000),
        )
        .join('\n'),
    ];
  }
}

test.each(ROUTES.map((route, index) => [route.name, route, index]))(
  '%s never answers bad input with a 500',
  async (_, route, index) => {
    const good = await goodRequest(route, world);
    const faults = [];
    for (const request of [...unstorableIn(good), good.request]) faults.push(...(await attempt(route, request)));
    for (const runSeed of fc.sample(fc.integer(), { seed: seed * 1000 + index, numRuns: runs, unbiased: true })) {
      const requests = spoilt(await goodRequest(route, world), world);
      faults.push(...(await attempt(route, fc.sample(requests, { seed: runSeed, numRuns: 1, unbiased: true })[0])));
    }
    // A paused or changed subscription would refuse much of what the next routes ask.
    if (isDeep && route.method !== 'GET') world.forget(Object.values(route.kinds).at(-1));
    expect(faults).toEqual([]);
  },
  90_000 + runs * 2000,
);

test('the good requests get past validation, on all but a few routes', () => {
  const refused = ROUTES.map(({ name }) => name).filter((name) => !served.has(name));
  expect(refused.slice(Math.floor(ROUTES.length / 10))).toEqual([]);
});

test('what was accepted makes no job fail', async () => {
  await hub.advance({ days: isDeep ? 32 : 0 });
  expect(hub.process.logs.filter(({ level }) => level === 'error')).toEqual([]);
}, 600_000);

test("no request can name a server other than the test's own", async () => {
  const origin = 'http://127.0.0.1:4000';
  const others = ['http://127.0.0.1:4001', ' https://example.com', `${origin}@example.com`, 'http:a', `${origin}0`];
  expect(others.filter((url) => !namesOtherOrigin({ list: [{ url }] }, origin))).toEqual([]);
  expect(namesOtherOrigin({ url: `${origin}/@example.com` }, origin)).toBe(false);
  const endpoints = await hub.sql('SELECT url FROM webhook_endpoints');
  expect([...new Set(endpoints.map(({ url }) => new URL(url).origin))]).toEqual([world.origin]);
});
