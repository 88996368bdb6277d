// Describes one route, from its declaration.
import { z } from 'zod';
import { ERROR_STATUS, type ErrorCode } from '../errors.js';
import type { DeclaredRoute } from '../http/route-table.js';
import { takesIdempotencyKey, type Access, type RouteSpec } from '../http/route.js';
import type { Components } from './components.js';
import { ERROR_SCHEMAS } from './error-schemas.js';

const CALLERS: Record<Access, string> = {
  public: 'It needs no key.',
  customer: "It takes any key, or a user's cookie or token.",
  backend: 'It takes any key, and no browser.',
  admin: "It takes an admin key, or an admin user's sign-in.",
};

const header = (name: string, description: string): object => ({
  name,
  in: 'header',
  description,
  schema: { type: 'string' },
});

export const SHARED_PARAMETERS = {
  UserEmail: header('X-User-Email', 'In place of `userEmail`.'),
  UserId: header('X-User-Id', 'In place of `userId`.'),
  OrgId: header('X-Org-Id', 'In place of `orgId`.'),
  IdempotencyKey: header('Idempotency-Key', 'In place of `idempotencyKey`.'),
  WebhookId: header('webhook-id', "The event's id."),
  WebhookTimestamp: header('webhook-timestamp', 'When this attempt was signed, in seconds since 1970.'),
  WebhookSignature: header('webhook-signature', 'As Standard Webhooks specifies. During a rotation there are two.'),
};

export function operationOf(route: DeclaredRoute, components: Components): object {
  const { spec, controller, handlerName } = route;
  const subject = controller.name.replace(/Controller$/, '');
  const permission = typeof spec.subject === 'object' && spec.subject.permission;
  const needs = permission && `In an organisation, the user needs \`${permission}\`.`;
  const content = (schema: z.ZodType): object => ({ 'application/json': { schema: components.convert(schema) } });
  const csv = spec.alsoCsv && { 'text/csv': { schema: { type: 'string' } } };
  return {
    operationId: `${subject.charAt(0).toLowerCase()}${subject.slice(1)}_${handlerName}`,
    tags: [tagOf(route.path)],
    summary: spec.summary,
    description: [spec.description, CALLERS[spec.access], needs].filter(Boolean).join(' '),
    security: spec.access === 'public' ? [] : [{ apiKey: [] }, { bearer: [] }],
    parameters: parametersOf(route, components),
    requestBody: spec.body && { required: !spec.body.safeParse({}).success, content: content(spec.body) },
    responses: {
      [spec.status ?? 200]: { description: 'Done.', content: spec.answer && { ...content(spec.answer), ...csv } },
      ...(spec.acceptedAnswer && { 202: { description: 'Stored.', content: content(spec.acceptedAnswer) } }),
      ...errorResponses(errorsOf(route), components),
    },
  };
}

export function webhookOf(type: string, body: z.ZodType, components: Components): object {
  return {
    operationId: type.replace('.', '_'),
    tags: ['events'],
    summary: body.description,
    parameters: ['WebhookId', 'WebhookTimestamp', 'WebhookSignature'].map(sharedParameter),
    requestBody: { required: true, content: { 'application/json': { schema: components.convert(body) } } },
    responses: { '2XX': { description: 'Received. Any other answer is retried.' } },
  };
}

function sharedParameter(name: string): object {
  return { $ref: `#/components/parameters/${name}` };
}

function tagOf(path: string): string {
  const [, first = '', second = ''] = path.split('/');
  return first === 'api' ? second : first;
}

function parametersOf({ path, spec }: DeclaredRoute, components: Components): object[] {
  const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const { properties = {}, required = [] } = components.convert(spec.query ?? z.object({}));
  const inQuery = Object.entries(properties).map(([name, property]) => {
    const { description, anyOf, ...rest } = property as z.core.JSONSchema.JSONSchema;
    // A query has no null.
    const schema = { ...rest, ...anyOf?.find(({ type }) => type !== 'null') };
    return { name, in: 'query', required: required.includes(name), description, schema };
  });
  const shared = [
    ...(spec.subject ? ['UserEmail', 'UserId', 'OrgId'] : []),
    ...(takesIdempotencyKey(spec) ? ['IdempotencyKey'] : []),
  ];
  return [...inPath, ...inQuery, ...shared.map(sharedParameter)];
}

function errorsOf({ path, spec }: { path: string; spec: RouteSpec }): Set<ErrorCode> {
  const when = (condition: unknown, ...codes: ErrorCode[]): ErrorCode[] => (condition ? codes : []);
  const findsAccount = typeof spec.subject === 'object';
  return new Set([
    ...when(!spec.rawInput, 'invalid_request'),
    ...when(spec.access !== 'public', 'unauthorized', 'forbidden', 'service_unavailable'),
    ...when(findsAccount || path.includes(':'), 'not_found'),
    ...when(findsAccount, 'identity_conflict'),
    ...when(findsAccount && spec.access !== 'admin', 'rate_limited'),
    ...(spec.errors ?? []),
  ]);
}

function errorResponses(codes: Set<ErrorCode>, components: Components): Record<number, object> {
  const responses: Record<number, object> = {};
  for (const status of new Set([...codes].map((code) => ERROR_STATUS[code]))) {
    const own = [...codes].filter((code) => ERROR_STATUS[code] === status);
    const schemas = own.map((code) => components.convert(ERROR_SCHEMAS[code]));
    const schema = schemas.length === 1 ? schemas[0] : { oneOf: schemas };
    responses[status] = { description: own.join(', '), content: { 'application/json': { schema } } };
  }
  return responses;
}
