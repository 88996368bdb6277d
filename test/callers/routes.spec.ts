import 'reflect-metadata';
import { randomUUID } from 'node:crypto';
import { Controller, Get } from '@nestjs/common';
import { AppModule } from '../../dist/app.module.js';
import { Config } from '../../dist/platform/config/config.js';
import { routeTable } from '../../dist/platform/http/route-table.js';
import { useHub } from '../support/hub.js';

const hub = useHub();

const root = await AppModule.on({ config: new Config({}) });
const nameOf = ({ method, path }) => `${method} ${path}`;
const routes = (keep) => routeTable(root).filter(keep);

async function statuses(client, chosen) {
  const call = (route) => client.send(route.method, route.path.replace(/:\w+/g, randomUUID()));
  expect(chosen.length).toBeGreaterThan(0);
  return Promise.all(chosen.map(async (route) => [nameOf(route), (await call(route)).status]));
}

test('a route that does not declare who may call it is found, however deep its module lies', () => {
  class Forgetful {
    list() {}
  }
  Controller('forgetful')(Forgetful);
  Get()(Forgetful.prototype, 'list', Object.getOwnPropertyDescriptor(Forgetful.prototype, 'list'));
  const inner = { module: class {}, imports: [{ module: class {}, controllers: [Forgetful] }] };
  expect(() => routeTable({ ...root, imports: [...root.imports, inner] })).toThrow('Forgetful.list must declare');
});

test('every route has declared it, and only these are open to anyone', () => {
  // The sandbox's copy of Stripe's API checks its key itself, to refuse as Stripe does.
  const open = routes(({ path, spec }) => spec.access === 'public' && !path.startsWith('/v1/'));
  expect(open.map(nameOf).sort()).toEqual([
    ...['GET /api/billing/plans', 'GET /checkout/:id/cancel', 'GET /checkout/:id/return'],
    ...['GET /health/live', 'GET /health/ready', 'GET /sandbox/checkout/:id', 'GET /sandbox/mailbox'],
    ...['POST /sandbox/checkout/:id', 'POST /webhooks/stripe'],
  ]);
});

test('every other route refuses a caller without a key', async () => {
  const closed = routes(({ spec }) => spec.access !== 'public');
  expect(await statuses(hub.anonymous, closed)).toEqual(closed.map((route) => [nameOf(route), 401]));
});

test("a product key works on none of the operator's routes", async () => {
  const operators = routes(({ path, spec }) => path.startsWith('/api/admin') || spec.access === 'admin');
  expect(await statuses(hub.backend, operators)).toEqual(operators.map((route) => [nameOf(route), 403]));
});
