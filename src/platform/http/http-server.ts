import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Logger } from '../logger.js';
import { requestSeconds } from '../metrics.js';
import { shedOverload } from './admission.js';
import { registerBodyParsers } from './body-parsers.js';
import { drainOnClose } from './draining.js';
import { ErrorFilter } from './error.filter.js';

const LARGEST_BODY_BYTES = 5 * 1024 * 1024;
const REQUEST_TIMEOUT_MS = 60_000;
const USABLE_REQUEST_ID = /^[\w.:-]{1,128}$/;

export function createHttpAdapter(logger: Logger): FastifyAdapter {
  const errors = new ErrorFilter(logger);
  const adapter = new FastifyAdapter({
    bodyLimit: LARGEST_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    routerOptions: { ignoreTrailingSlash: true },
    // A request that arrives on an open connection during a stop is still served.
    return503OnClosing: false,
    skipMiddie: true,
    genReqId: requestIdOf,
    frameworkErrors: (error: Error, _request: unknown, reply: FastifyReply) => errors.send(error, reply),
  });
  const server = adapter.getInstance<FastifyInstance>();
  server.decorateRequest('call', null);
  registerBodyParsers(server);
  recordRequests(server, logger);
  shedOverload(server, LARGEST_BODY_BYTES);
  drainOnClose(server);
  return adapter;
}

function requestIdOf(request: IncomingMessage): string {
  const given = request.headers['x-request-id'];
  return typeof given === 'string' && USABLE_REQUEST_ID.test(given) ? given : randomUUID();
}

function recordRequests(server: FastifyInstance, logger: Logger): void {
  server.addHook('onRequest', (request, reply, done) => {
    reply.header('x-request-id', request.id);
    done();
  });
  server.addHook('onResponse', (request, reply, done) => {
    // The route's pattern stands for the address, which can hold an email or a token.
    const route = request.routeOptions.url;
    const { elapsedTime: ms, statusCode: status } = reply;
    requestSeconds.observe({ method: request.method, route: route ?? 'unknown', status }, ms / 1000);
    logger[route?.startsWith('/health/') || route === '/metrics' ? 'debug' : 'info']('request', {
      requestId: request.id,
      method: request.method,
      route,
      status,
      ms: Math.round(ms),
      callerId: request.call?.caller?.id,
    });
    done();
  });
}
