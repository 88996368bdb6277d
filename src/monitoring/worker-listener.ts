import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { Refusal } from '../platform/errors.js';

const PATHS = ['/health/live', '/health/ready', '/metrics'];
const NOT_HERE = new Refusal('not_found', `This is a worker. It serves only ${PATHS.join(', ')}.`);

/** Opens the app's health and metrics routes, and no other, on a port of their own. */
export async function listenAsWorker(app: FastifyInstance, host: string, port: number): Promise<Server> {
  await app.ready();
  const server = createServer((request, response) => {
    if (PATHS.includes(request.url?.replace(/\/?(\?.*)?$/, '') ?? '')) app.routing(request, response);
    else response.writeHead(404, { 'content-type': 'application/json' }).end(JSON.stringify(NOT_HERE.toBody()));
  });
  await once(server.listen(port, host), 'listening');
  return server;
}
