import { EventEmitter } from 'node:events';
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

test('a route holds 2,000 requests, refuses the next, and takes no room from another', () => {
  let onRoute;
  shedOverload({ server: new EventEmitter(), addHook: (_, hook) => (onRoute = hook) }, 1000);
  const [busy, other] = [newRoute(onRoute), newRoute(onRoute)];
  const calls = Array.from({ length: 2000 }, busy);
  expect(new Set(calls.map(({ outcome }) => outcome))).toEqual(new Set(['admitted']));
  expect([busy().outcome, other().outcome]).toEqual([503, 'admitted']);
  calls[0].raw.emit('close');
  expect([busy().outcome, busy().outcome]).toEqual(['admitted', 503]);
});
