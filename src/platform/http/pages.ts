import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { packageFile } from '../package-files.js';

const PAGES = ['billing', 'console'];

/** The component library writes style tags, which carry the nonce. Nothing else may be inline. */
function policyWith(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** Serves what web/build.js has made. These are routes and no hooks, so other requests do not pass through them. */
export function servePages(server: FastifyInstance): void {
  void server.register(fastifyStatic, {
    root: packageFile('web/dist/assets'),
    prefix: '/assets/',
    decorateReply: false,
    index: false,
    preCompressed: true,
    immutable: true,
    maxAge: '1y',
    setHeaders: (reply) => void reply.header('x-content-type-options', 'nosniff'),
  });
  for (const page of PAGES) {
    for (const path of [`/${page}`, `/${page}/*`]) server.get(path, (request, reply) => send(page, request, reply));
  }
}

async function send(page: string, request: FastifyRequest, reply: FastifyReply): Promise<string> {
  const markup = await readFile(packageFile(`web/dist/${page}.html`), 'utf8');
  const nonce = randomBytes(16).toString('base64');
  // The way up to the hub's root is the same whether or not a proxy has taken a prefix off the path.
  const depth = request.url.replace(/\?.*/s, '').split('/').length - 2;
  void reply.type('text/html; charset=utf-8').headers({
    'content-security-policy': policyWith(nonce),
    'cache-control': 'no-store',
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
  });
  return markup.replaceAll('{{nonce}}', nonce).replaceAll('"./assets/', `"./${'../'.repeat(depth)}assets/`);
}
