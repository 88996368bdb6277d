import type { IncomingMessage } from 'node:http';
import { finished } from 'node:stream/promises';
import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { isDatabaseOutage } from '../database/outage.js';
import { InvalidRequest, messageOf, Refusal, Unavailable } from '../errors.js';
import type { Logger } from '../logger.js';

const LONGEST_DISCARD_MS = 2000;

/** The one place where an error becomes a response. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    this.send(error, host.switchToHttp().getResponse<FastifyReply>());
  }

  send(error: unknown, reply: FastifyReply): void {
    const refusal = asRefusal(error);
    const requestId = reply.request.id;
    if (refusal.code === 'internal_error') this.logger.error('A request failed', { requestId, err: error });
    else if (refusal.cause) this.logger.warn(refusal.message, { requestId, err: refusal.cause });
    if (typeof refusal.fields.retryAfter === 'number') reply.header('retry-after', refusal.fields.retryAfter);
    const send = (): void => void reply.status(refusal.status).type('application/json').send(refusal.toBody());
    if (refusal.status === 413) void discardBody(reply.request.raw).then(send);
    else send();
  }
}

/** The connection closes after a 413, and a caller who is still writing would see a broken pipe and no answer. */
function discardBody(request: IncomingMessage): Promise<void> {
  return finished(request.resume(), { signal: AbortSignal.timeout(LONGEST_DISCARD_MS) }).catch(() => undefined);
}

/** What the caller is told of an error. */
export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  const { status, statusCode = status } = (error ?? {}) as { status?: number; statusCode?: number };
  if (statusCode === 404) return new Refusal('not_found', 'There is no such route. /docs lists them all.');
  if (statusCode === 413) return new InvalidRequest([{ field: 'body', message: 'must be at most 5 MB' }], 413);
  if (statusCode === 415) return unsupportedMediaType();
  if (statusCode === 400 || statusCode === 414) {
    return new InvalidRequest([{ field: 'request', message: `is malformed: ${messageOf(error).slice(0, 200)}` }]);
  }
  if (isDatabaseOutage(error)) return new Unavailable('The database is away or busy. Try again shortly.', error);
  return new Refusal('internal_error', "Something went wrong. The hub's log has it under this reply's X-Request-Id.");
}

export function unsupportedMediaType(): InvalidRequest {
  return new InvalidRequest([{ field: 'Content-Type', message: 'must be application/json' }], 415);
}
