import 'reflect-metadata';
import { randomUUID } from 'node:crypto';
import { AppModule } from '../../dist/app.module.js';
import { Config } from '../../dist/platform/config/config.js';
import { routeTable } from '../../dist/platform/http/route-table.js';
import { ok } from '../support/api-client.js';
import { Customer } from '../support/customer.js';
import { useHub } from '../support/hub.js';
import { IdentityProvider } from '../support/identity-provider.js';
import { newOrg } from '../support/org.js';
import { ANSWERS, ROUTES } from './access-table.js';

const provider = await IdentityProvider.start();
const hub = useHub({ env: { ...provider.env, BOOTSTRAP_ADMIN_UID: 'root' } });

const routes = new Map(
  routeTable(await AppModule.on({ config: new Config({}) })).map((route) => [`${route.method} ${route.path}`, route]),
);
const table = Object.entries(ROUTES).flatMap(([group, list]) => list.split(',').map((name) => [name.trim(), group]));

async function newCast() {
  const org = await newOrg(hub);
  const subscription = await org.account.give('early_adopter');
  const [member, colleague] = [await org.add(), await org.add()];
  const invitation = await org.owner.invite('guest@example.com');
  const hold = await ok(org.owner.post('/holds', { product: 'talk', usageType: 'api_call', quantity: 1 }));
  const otherKey = hub
    .withKey((await hub.issueKey({ products: ['send'] })).key)
    .with({ 'x-user-email': org.owner.email });
  const users = [hub.newUser(), member, org.owner, new Customer(hub, { userId: 'root' })];
  const callers = [hub.anonymous, otherKey, ...(await Promise.all(users.map((user) => provider.browserOf(user))))];
  return { org, subscription, colleague, invitation, hold, callers };
}

/** A valid request, made of the route's own example. */
function requestOf({ path, spec }, { org, subscription, colleague, invitation, hold }) {
  const known = { '/api/orgs': org, '/api/billing/subscriptions': subscription, '/api/billing/holds': hold };
  const id = Object.entries(known).find(([prefix]) => path.startsWith(prefix))?.[1].id ?? randomUUID();
  const ids = { id, memberId: colleague.id, invitationId: invitation.id };
  const query = new URLSearchParams(spec.query?.shape.product && spec.access !== 'admin' ? { product: 'talk' } : {});
  const body = spec.body && { ...spec.body.meta()?.examples?.[0], userEmail: undefined, slug: undefined };
  if (path.startsWith('/api/billing') && spec.subject) Object.assign(body ?? {}, { orgId: org.id });
  if (path.startsWith('/api/billing') && spec.subject && !body) query.set('orgId', org.id);
  if (body?.email) body.email = `${randomUUID()}@example.com`;
  if (body?.url) body.url = `${hub.url}/nowhere`;
  return [`${path.replace(/:(\w+)/g, (_, name) => ids[name] ?? 'none').replace('*', 'customers')}?${query}`, body];
}

test('the table has every route, once', () => {
  expect(table.map(([name]) => name).sort()).toEqual([...routes.keys()].sort());
});

let shared;

test.each(table)('%s is for %s', async (name, group) => {
  const route = routes.get(name);
  const isDestructive = /^(DELETE|PATCH|POST) \/api\/orgs\/:id|^PUT |\/cancel$/.test(name);
  const cast = isDestructive ? await newCast() : (shared ??= await newCast());
  const aboutNothing = ['open', 'operators', 'users'].includes(group) || name.includes('batch/:id');
  // Those who should be refused go first, since the others may remove what the call is about.
  const turns = cast.callers.map((caller, index) => ({ caller, expected: ANSWERS[group][index], index }));
  const answers = [];
  for (const { caller, expected, index } of turns.sort(
    (a, b) => (a.expected === 'admitted') - (b.expected === 'admitted'),
  )) {
    const { status } = await caller.send(route.method, ...requestOf(route, cast));
    const mayBeGone = expected === 'admitted' && (aboutNothing || route.method === 'DELETE');
    const isAdmitted = status < 500 && ![401, 403].includes(status) && (status !== 404 || mayBeGone);
    answers[index] = isAdmitted ? 'admitted' : status;
  }
  expect(answers).toEqual(ANSWERS[group]);
});
