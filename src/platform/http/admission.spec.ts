import { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { shedOverload } from './admission.js';

/** Gives a function that sends a request to a new route's hook, and tells what became of it. */
function newRoute(onRoute) {
  const route = {};
  onRoute(route);
  return () => {
    const call = { raw: new EventEmitter(), outcome: 'waiting' };
    const reply = { raw: call.raw, status: (status) => ((call.outcome = status), reply), type: () => reply, send() {} };
    route.preParsing[0]({ headers: {} }, reply, {}, () => (call.outcome = 'admitted'));
    return call;
  };
}

function newServer() {
  const server = new EventEmitter();
  let onRoute;
  shedOverload({ server, addHook: (_, hook) => (onRoute = hook) }, 1000);
  return { server, onRoute };
}

test('a route holds 2,000 requests, refuses the next, and takes no room from another', () => {
  const { onRoute } = newServer();
  const [busy, other] = [newRoute(onRoute), newRoute(onRoute)];
  const calls = Array.from({ length: 2000 }, busy);
  expect(new Set(calls.map(({ outcome }) => outcome))).toEqual(new Set(['admitted']));
  expect([busy().outcome, other().outcome]).toEqual([503, 'admitted']);
  calls[0].raw.emit('close');
  expect([busy().outcome, busy().outcome]).toEqual(['admitted', 503]);
});

test.each([
  [3, 4],
  [5000, 1000],
])('while %i connections wait to be accepted, a request pauses for %i turns', async (waiting, expected) => {
  const { server, onRoute } = newServer();
  server.emit('connection');
  const call = newRoute(onRoute)();
  let turns = 0;
  while (call.outcome === 'waiting') {
    if (turns > 0 && turns < waiting) server.emit('connection');
    await nextTurn();
    turns++;
  }
  expect([call.outcome, turns]).toEqual(['admitted', expected]);
});
