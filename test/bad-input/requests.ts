// Makes a good request from what the OpenAPI file says of a route, and then spoils one part of it.
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { openApi } from '../support/api-contract.js';
import { ADMIN_KEY } from '../support/hub.js';
import { newEvent, signature } from '../support/stripe.js';
import {
  anyKey,
  anyValue,
  brokenBody,
  brokenEncoding,
  LAST_TIMES,
  standardHeader,
  toJson,
  valueFor,
} from './values.js';
import { FOR_NEW_USERS, GOOD, OTHER_KINDS } from './world.js';

const resolved = (part) =>
  part?.$ref
    ?.split('/')
    .slice(1)
    .reduce((at, step) => at[step], openApi) ?? part;

export const ROUTES = Object.entries(openApi.paths).flatMap(([path, operations]) =>
  Object.entries(operations).map(([method, operation]) => {
    const parameters = (operation.parameters ?? []).map(resolved);
    const named = (place) =>
      Object.fromEntries(parameters.filter((one) => one.in === place).map(({ name, schema }) => [name, schema]));
    const name = `${method.toUpperCase()} ${path}`;
    const kinds = [...path.matchAll(/([^/]+)\/\{(\w+)\}/g)].map(([, kind, parameter]) => [parameter, kind]);
    return {
      name,
      method: method.toUpperCase(),
      path,
      kinds: OTHER_KINDS[name] ?? Object.fromEntries(kinds),
      headers: Object.keys(named('header')),
      query: {
        properties: named('query'),
        required: parameters.filter((one) => one.in === 'query' && one.required).map(({ name }) => name),
      },
      body: resolved(operation.requestBody?.content['application/json']?.schema),
    };
  }),
);

function plausible(name, reference, facts) {
  const schema = resolved(resolved(reference).anyOf?.[0] ?? reference);
  const samples = { number: 2, integer: 2, boolean: true, array: [], object: {}, string: 'a' };
  const ofFormat = { 'date-time': GOOD.to, uuid: facts.accountId }[schema.format];
  return facts[name] ?? schema.enum?.[0] ?? GOOD[name] ?? ofFormat ?? samples[[schema.type].flat()[0]] ?? 'a';
}

function withFacts(example, facts) {
  if (Array.isArray(example)) return example.map((item) => withFacts(item, facts));
  if (example === null || typeof example !== 'object') return example;
  return Object.fromEntries(Object.entries(example).map(([key, one]) => [key, facts[key] ?? withFacts(one, facts)]));
}

/** The example with the user and the required fields, and apart from that a good value for every other field. */
function fill({ properties = {}, required = [], examples = [{}] }, facts) {
  const all = Object.entries(properties).map(([name, schema]) => [name, plausible(name, schema, facts)]);
  const needed = all.filter(([name]) => required.includes(name) || name === 'userEmail');
  const given = { ...Object.fromEntries(needed), ...withFacts(examples[0], facts) };
  return { given, full: { ...Object.fromEntries(all), ...given } };
}

export async function goodRequest(route, world) {
  const things = [];
  for (const [name, kind] of Object.entries(route.kinds)) things.push([name, await world.thing(kind)]);
  const facts = world.facts(FOR_NEW_USERS.test(route.name) ? world.hub.newUser() : things[0]?.[1].user);
  const query = fill(route.query, facts);
  const event = newEvent('invoice.paid', { id: 'in_1', object: 'invoice', customer: 'cus_1' }, { livemode: false });
  const bodySchema = route.path === '/webhooks/stripe' ? { examples: [event] } : route.body;
  const body = bodySchema && fill(bodySchema, facts);
  const request = {
    path: Object.fromEntries(things.map(([name, { id }]) => [name, id])),
    query: query.given,
    body: body?.given,
    headers: { 'content-type': 'application/json', 'x-api-key': ADMIN_KEY },
  };
  const inHeaders = { 'X-User-Email': facts.userEmail, 'X-Org-Id': facts.accountId };
  const headers = Object.fromEntries(route.headers.map((name) => [name, inHeaders[name] ?? 'a']));
  return { request, full: { path: request.path, query: query.full, body: body?.full, headers } };
}

function placesIn(value, place) {
  if (value === null || typeof value !== 'object') return [];
  return Object.entries(value).flatMap(([key, inner]) => [[...place, key], ...placesIn(inner, [...place, key])]);
}

const valueAt = (whole, place) => place.reduce((at, key) => at[key], whole);

/** Defines the key, where an assignment to `__proto__` would not. */
function withValue(whole, [key, ...rest], value) {
  const inner = rest.length > 0 ? withValue(whole?.[key], rest, value) : value;
  const copy = Array.isArray(whole) ? [...whole] : { ...whole };
  if (Array.isArray(whole) && !/^\d+$/.test(key)) return [...whole, inner];
  return Object.defineProperty(copy, key, { value: inner, enumerable: true, writable: true, configurable: true });
}

/** A place inside an optional field needs the rest of that field. */
function withPlace({ request, full }, place, value) {
  const [part, field] = place;
  return withValue(place.length > 2 ? withValue(request, [part, field], full[part][field]) : request, place, value);
}

const fieldsOf = (full) => ['path', 'query', 'body'].flatMap((part) => placesIn(full[part], [part]));
const isSubject = (place) => ['userEmail', 'userId', 'orgId'].includes(place.at(-1));

/** What PostgreSQL cannot store is not left to chance: each text gets a NUL, and each time the last ones there are. */
export function unstorableIn(good) {
  return fieldsOf(good.full).flatMap((place) => {
    const value = valueAt(good.full, place);
    if (typeof value !== 'string' || isSubject(place)) return [];
    const values = /^\d{4}-\d\d(-\d\dT|$)/.test(value) ? LAST_TIMES : [`${value}\0`];
    return values.map((one) => withPlace(good, place, one));
  });
}

/** Gives the arbitrary of requests that differ from the good one in one place. */
export function spoilt({ request, full }, world) {
  const set = (place, value) => withPlace({ request, full }, place, value);
  const badField = (places) =>
    fc
      .constantFrom(...places)
      .chain((place) => valueFor(place.at(-1), valueAt(full, place), world).map((value) => set(place, value)));
  const fields = fieldsOf(full);
  const objects = [['query'], ['body'], ...fields.filter((place) => typeof valueAt(full, place) === 'object')];
  const encoded = [...placesIn(full.path, ['path']), ...placesIn(full.query, ['query']), ['query', 'a']];
  const ways = [
    [12, fields.filter((place) => !isSubject(place)), badField],
    [2, [...fields.filter(isSubject), ...placesIn(full.headers, ['headers'])], badField],
    [1, fields, (places) => fc.constantFrom(...places).map((place) => set(place, undefined))],
    [
      2,
      objects,
      (places) =>
        fc.tuple(fc.constantFrom(...places), anyKey, anyValue).map(([place, key, one]) => set([...place, key], one)),
    ],
    [
      1,
      encoded,
      (places) => fc.tuple(fc.constantFrom(...places), brokenEncoding).map(([at, one]) => set(at, Buffer.from(one))),
    ],
  ];
  return fc.oneof(
    ...ways.flatMap(([weight, places, make]) => (places.length > 0 ? { weight, arbitrary: make(places) } : [])),
    fc.oneof(anyValue, brokenBody).map((body) => ({ ...request, body })),
    standardHeader.map(([name, value]) => {
      const replacesKey = name === 'authorization' || name === 'cookie';
      return withValue(replacesKey ? set(['headers', 'x-api-key'], undefined) : request, ['headers', name], value);
    }),
  );
}

/** Short enough that the address and the headers stay within the 16 KB that Node reads. */
const asText = (value) => (typeof value === 'string' ? value : toJson(value)).slice(0, 400);

/** Bytes stand for text that is encoded already. Half a surrogate pair becomes the bytes that UTF-8 forbids. */
function encode(value) {
  if (Buffer.isBuffer(value)) return value.toString();
  const pieces = asText(value).split(/\p{Surrogate}/u);
  return pieces.map(encodeURIComponent).join('%ed%a0%80');
}

/** What goes over the wire. */
export function serialise(route, { path, query, body, headers }) {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    value === undefined
      ? []
      : (Array.isArray(value) ? value.slice(0, 2) : [value]).map((one) => `${encode(name)}=${encode(one)}`),
  );
  const content = body === undefined || Buffer.isBuffer(body) ? body : Buffer.from(toJson(body));
  const fields = Object.entries(headers).flatMap(([name, value]) => {
    if (value === undefined) return [];
    const bytes = Buffer.from(asText(value)).toString('latin1');
    // HTTP has no way to send the others.
    return [[name, bytes.replace(/[^\t\x20-\x7e\x80-\xff]/g, '\xff')]];
  });
  return {
    method: route.method,
    path:
      route.path.replace(/\{(\w+)\}/g, (_, name) => encode(path[name] ?? '')) + (pairs[0] ? `?${pairs.join('&')}` : ''),
    headers: {
      ...Object.fromEntries(fields),
      ...(content && { 'content-length': content.length }),
      ...(route.path === '/webhooks/stripe' && { 'stripe-signature': signature(content?.toString() ?? '') }),
    },
    content,
  };
}

/** Whether any text in a value reads as an address that has another origin than the given one. */
export function namesOtherOrigin(value, origin) {
  if (typeof value !== 'string') {
    const isWalked = value !== null && typeof value === 'object' && !Buffer.isBuffer(value);
    return isWalked && Object.values(value).some((inner) => namesOtherOrigin(inner, origin));
  }
  return [value, value.trim()].map((one) => URL.parse(one)).some((url) => url?.host && url.origin !== origin);
}

/** `fetch` would tidy the path, and refuse a GET with a body. */
export async function send(hub, { content, ...options }) {
  const { hostname, port } = new URL(hub.url);
  const [response] = await once(httpRequest({ ...options, hostname, port }).end(content), 'response');
  return { status: response.statusCode, type: response.headers['content-type'], text: await text(response) };
}
