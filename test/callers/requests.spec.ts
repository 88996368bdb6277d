import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { ok } from '../support/api-client.js';
import { useHub, YEAR } from '../support/hub.js';
import { newOrg } from '../support/org.js';
import { faultIn, refusal } from '../support/refusals.js';

const hub = useHub();

const USAGE = '/api/billing/usage';
const report = (more = {}) => ({
  ...hub.newUser().subject,
  product: 'talk',
  usageType: 'api_call',
  quantity: 2,
  ...more,
});
const send = (more) => hub.backend.post(USAGE, report(more));
const nested = (levels) => (levels === 0 ? 1 : { inner: nested(levels - 1) });

describe('tolerance', () => {
  test.each([
    { product: 'TALK', usageType: 'Api_Call' },
    { usageType: 'api_calls' },
    { quantity: '2' },
    { quantity: '2.0000004' },
    { quantity: 1.9999996 },
    { metadata: null, idempotencyKey: null, timestamp: null, allowDebt: null, set: null, userId: null, orgId: null },
    { timestamp: `${YEAR}-01-10T01:00:00.123456+02:00` },
  ])('%j counts as two calls', async (fields) => {
    expect((await ok(send(fields))).newUsage).toBe(2);
  });

  test.each([0, 1e-7])('the quantity %d is accepted as none', async (quantity) => {
    expect(await ok(send({ quantity }))).toMatchObject({ recorded: true, newUsage: 0 });
  });

  test.each(['utf8', 'utf16le'])('a body in %s may have a byte-order mark', async (encoding) => {
    const backend = hub.backend.with({ 'content-type': 'Application/JSON; charset=utf-8' });
    const bytes = Buffer.from(`\ufeff${JSON.stringify(report())}\r\n`, encoding);
    expect((await ok(backend.post(USAGE, bytes))).newUsage).toBe(2);
  });
});

describe('faults', () => {
  test.each([
    ['idempotency_key', 'idempotencyKey'],
    ['idempotancyKey', 'idempotencyKey'],
    ['allowdebt', 'allowDebt'],
  ])('the unknown field %s is named, with %s as the nearest', async (field, nearest) => {
    const answer = await send({ [field]: 'a' });
    expect(answer).toMatchObject(faultIn(field));
    expect(answer.body.message).toContain(`"${nearest}"`);
  });

  test('a key in the query is refused, not ignored', async () => {
    expect(await hub.backend.post(`${USAGE}?idempotencyKey=a`, report())).toMatchObject(faultIn('idempotencyKey'));
  });

  test('every field at fault is named at once', async () => {
    expect(await hub.backend.post(USAGE, { userEmail: 'pat' })).toMatchObject(
      faultIn('userEmail', 'product', 'usageType', 'quantity'),
    );
  });

  test.each([
    ...[null, '', ' ', 'NaN', 'Infinity', '0x10', '1e999999999', true, [1]].map((quantity) => ({ quantity })),
    ...['yesterday', 1700000000, `${YEAR}-01-10T10:00:00`, `${YEAR}-01-09T25:00:00Z`].map((timestamp) => ({
      timestamp,
    })),
    ...[{ product: 'constructor' }, { usageType: '__proto__' }, { allowDebt: 'false' }, { idempotencyKey: '' }],
    ...[{ metadata: 'text' }, { metadata: [] }],
  ])('%j is refused', async (fields) => {
    expect(await send(fields)).toMatchObject(faultIn(...Object.keys(fields)));
  });

  test.each(['{"product":', 'null', '[]', '"talk"', Buffer.from([0x22, 0xff, 0x22])])(
    'the body %j is refused',
    async (body) => {
      expect(await hub.backend.post(USAGE, body)).toMatchObject(faultIn('body'));
    },
  );

  test('a form is 415, and an unknown route 404, in the same shape', async () => {
    const form = hub.backend.with({ 'content-type': 'application/x-www-form-urlencoded' });
    expect(await form.post(USAGE, 'product=talk')).toMatchObject({ ...faultIn('Content-Type'), status: 415 });
    expect(await hub.backend.get('/api/billing/nothing')).toMatchObject(refusal(404, 'not_found'));
    expect(await hub.admin.delete('/api/admin/keys/%zz')).toMatchObject(refusal(400, 'invalid_request'));
  });
});

describe('sizes', () => {
  const ofBytes = (bytes) => ({ a: 'é'.repeat(4000) + 'x'.repeat(bytes - 8008) });

  test.each([
    ['metadata', 'bytes', { metadata: ofBytes(8192) }, { metadata: ofBytes(8193) }],
    ['metadata', 'levels', { metadata: nested(8) }, { metadata: nested(9) }],
    ['idempotencyKey', 'characters', { idempotencyKey: 'k'.repeat(255) }, { idempotencyKey: 'k'.repeat(256) }],
    ['quantity', 'units', { quantity: 1e9 }, { quantity: '1000000000.000001' }],
    ['quantity', "its meter's units", ...[1e5, 1e5 + 1].map((quantity) => ({ usageType: 'voice_minute', quantity }))],
  ])('%s has a limit in %s', async (field, _, most, tooMuch) => {
    expect((await send({ ...most, allowDebt: true })).status).toBe(200);
    expect(await send({ ...tooMuch, allowDebt: true })).toMatchObject(faultIn(field));
  });

  test('metadata that is nested without end is refused like any other', async () => {
    const deep = `${'{"a":'.repeat(100_000)}1${'}'.repeat(100_000)}`;
    const body = JSON.stringify(report({ metadata: 'DEEP' })).replace('"DEEP"', deep);
    expect(await hub.backend.post(USAGE, body)).toMatchObject(faultIn('metadata'));
  });

  test('a body may have 5 MB', async () => {
    const padded = (bytes) => hub.backend.post(USAGE, JSON.stringify(report()).padEnd(bytes));
    expect((await padded(5 * 2 ** 20)).status).toBe(200);
    expect(await padded(5 * 2 ** 20 + 1)).toMatchObject({ ...faultIn('body'), status: 413 });
  });

  test('a caller who writes all of a larger body before reading gets the answer', async () => {
    const bytes = 20 * 2 ** 20;
    const socket = connect(Number(new URL(hub.url).port), '127.0.0.1');
    const head = `POST ${USAGE} HTTP/1.1\r\nHost: hub\r\nContent-Type: application/json\r\nContent-Length: ${bytes}`;
    await promisify(socket.write).call(socket, `${head}\r\n\r\n${' '.repeat(bytes)}`);
    expect(await text(socket)).toMatch(/^HTTP\/1.1 413 .*must be at most 5 MB/s);
  });
});

describe('other limits', () => {
  const inDays = (days) => new Date(Date.UTC(YEAR, 0, 1 + days)).toISOString();
  const history = (groupBy) => (days) => hub.newUser().get('/usage', { groupBy, from: inDays(0), to: inDays(days) });
  const create = (terms) => hub.backend.post('/api/orgs', { ...hub.newUser().subject, name: 'Acme', ...terms });
  const rotate = async (overlapSeconds) =>
    hub.admin.post(`/api/admin/keys/${(await hub.issueKey({ admin: true })).id}/rotate`, { overlapSeconds });
  const priced = (price) =>
    hub.admin.put('/api/admin/overrides', {
      ...hub.newUser().subject,
      product: 'talk',
      rates: { api_calls: { price } },
    });

  test.each([
    ['days of history by hour', 31, 'from', history('hour')],
    ['days of history by day', 366, 'from', history('day')],
    ['days of history by month', 1096, 'from', history('month')],
    ['characters in a slug', 60, 'slug', (count) => create({ slug: 'a'.repeat(count) })],
    ["characters in an organisation's name", 100, 'name', (count) => create({ name: 'a'.repeat(count) })],
    ['characters in a userId', 255, 'userId', (count) => send({ userId: 'a'.repeat(count) })],
    ['characters in an email', 254, 'userEmail', (count) => send({ userEmail: '@example.com'.padStart(count, 'a') })],
    ['characters in a reason', 500, 'reason', (count) => hub.newUser().tryGrant(1, { reason: 'a'.repeat(count) })],
    ['units of money', 1e9, 'amount', (amount) => hub.newUser().tryGrant(amount)],
    ['decimals of money', 6, 'amount', (count) => hub.newUser().tryGrant(`1.${'1'.repeat(count)}`)],
    ['decimals of a price', 18, 'rates.api_calls.price', (count) => priced(`0.${'1'.repeat(count)}`)],
    ['seats', 999_999, 'seats', (seats) => hub.newUser().tryGive('team', { seats })],
    ["seconds of a key's overlap", 90 * 86_400, 'overlapSeconds', rotate],
    [
      'characters in the Idempotency-Key header',
      255,
      'Idempotency-Key',
      (count) => hub.backend.with({ 'idempotency-key': 'k'.repeat(count) }).post(USAGE, report()),
    ],
  ])('%s: %d, and no more', async (_, most, field, call) => {
    await ok(call(most));
    expect(await call(most + 1)).toMatchObject(faultIn(field));
  });

  test('a time may lie in the year 9999, and no offset takes it further', async () => {
    const giveUntil = (endsAt) => hub.newUser().tryGive('team', { endsAt });
    await ok(giveUntil('9999-12-31T23:59:59Z'));
    expect(await giveUntil('9999-12-31T23:59:59-00:01')).toMatchObject(faultIn('endsAt'));
  });

  test('a filter with NUL is refused', async () => {
    expect(await hub.admin.get('/api/admin/subscriptions', { plan: 'a\0' })).toMatchObject(faultIn('plan'));
  });

  test('an organisation may have 500 open invitations', async () => {
    const { owner, id } = await newOrg(hub);
    await hub.sql(
      `INSERT INTO invitations (id, org_id, email, role, token_hash, created_at, expires_at)
       SELECT gen_random_uuid(), $1, n || '@example.com', 'member', n, now(), '9999-01-01' FROM generate_series(1, 499) n`,
      [id],
    );
    await owner.invite('last@example.com');
    expect(await owner.call('POST', '/invitations', { email: 'more@example.com' })).toMatchObject(
      refusal(409, 'conflict'),
    );
  });
});
