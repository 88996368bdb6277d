// Gathers a route's input from the body, the query and the headers.
import { isUtf8 } from 'node:buffer';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { joinSubject, subjectFields, type SubjectFields } from '../accounts/subject-name.js';
import { invalid } from '../platform/errors.js';
import type { SubjectName } from '../platform/http/call.js';
import { fields, idempotencyKey } from '../platform/http/fields.js';
import { takesIdempotencyKey, type RouteSpec } from '../platform/http/route.js';
import { validate } from '../platform/http/validate.js';

const nothing = fields({});
const subjectAlone = fields(subjectFields);
const subjectHeaders = z.object({
  'X-User-Email': subjectFields.userEmail,
  'X-User-Id': subjectFields.userId,
  'X-Org-Id': subjectFields.orgId,
});

export function readInput(request: FastifyRequest, spec: RouteSpec): { input: unknown; subjectName: SubjectName } {
  const otherwise = spec.subject ? subjectAlone : nothing;
  const body = readPart(spec.body, otherwise, request.body === undefined ? {} : request.body, 'body');
  const query = readPart(spec.query, otherwise, request.query, 'query');
  const input = spec.body ? body : query;
  if (takesIdempotencyKey(spec)) addKeyFromHeader(request, input);
  return { input, subjectName: spec.subject ? joinSubject(joinSubject(namedInHeaders(request), query), body) : {} };
}

type Part = SubjectFields & { idempotencyKey?: string };

function readPart(schema: z.ZodType | undefined, otherwise: z.ZodType, given: unknown, name: string): Part {
  if (!schema && typeof given === 'object' && given !== null && Object.keys(given).length === 0) return {};
  return validate(schema ?? otherwise, given, name) as Part;
}

function addKeyFromHeader(request: FastifyRequest, input: Part): void {
  const given = header(request, 'idempotency-key');
  if (given === undefined) return;
  const key = validate(idempotencyKey, given, 'Idempotency-Key');
  if ((input.idempotencyKey ?? key) !== key) throw invalid('idempotencyKey', 'differs from the Idempotency-Key header');
  input.idempotencyKey = key;
}

function namedInHeaders(request: FastifyRequest): SubjectName {
  const email = header(request, 'x-user-email');
  const userId = header(request, 'x-user-id');
  const orgId = header(request, 'x-org-id');
  if ((email ?? userId ?? orgId) === undefined) return {};
  const read = validate(subjectHeaders, { 'X-User-Email': email, 'X-User-Id': userId, 'X-Org-Id': orgId });
  return { email: read['X-User-Email'], externalId: read['X-User-Id'], orgId: read['X-Org-Id'] };
}

/** Node reads a header as Latin-1, but most clients write UTF-8. An empty header counts as left out. */
function header(request: FastifyRequest, name: string): string | undefined {
  const value = request.headers[name]?.toString();
  if (!value || !/[\x80-\xff]/.test(value)) return value || undefined;
  const bytes = Buffer.from(value, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : value;
}
