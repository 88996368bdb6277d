import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { Addresses } from './addresses.js';

const PREFLIGHT_LIFE_SECONDS = 600;

/** The headers are set before anything else runs, so that a page can read an error too. */
export function allowOrigins(app: NestFastifyApplication, addresses: Addresses): void {
  app.enableCors({
    origin: (origin, done) => done(null, origin !== undefined && addresses.isAllowed(origin)),
    credentials: true,
    methods: ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'],
    exposedHeaders: ['Retry-After', 'X-Request-Id'],
    maxAge: PREFLIGHT_LIFE_SECONDS,
  });
}
