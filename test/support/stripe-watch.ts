import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { query } from './database.js';

/** A loopback server that does not keep the test process alive. */
export async function listen(handle) {
  const server = createServer(handle).listen(0, '127.0.0.1').unref();
  server.on('connection', (socket) => socket.unref());
  await once(server, 'listening');
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}

/** Passes a request on, and its reply back. Gives the reply, or null after passing on a connection that broke. */
export async function relay(base, request, content, response) {
  try {
    const { method, headers } = request;
    const outgoing = send(new URL(base).origin + request.url, { method, headers, agent: false });
    const [reply] = await once(outgoing.end(content), 'response');
    const bytes = await buffer(reply);
    response.writeHead(reply.statusCode, reply.headers).end(bytes);
    return { status: reply.statusCode, text: bytes.toString() };
  } catch {
    response.destroy();
    return null;
  }
}

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Records what passes between a hub and Stripe's API. It is judged afterwards, so that no reply waits for that. */
export class StripeWatch {
  requests = [];
  replies = [];
  proxies = [];

  /** There is none unless STRIPE_SCHEMA names a file. */
  static ifAsked() {
    return process.env.STRIPE_SCHEMA ? new StripeWatch(process.env.STRIPE_SCHEMA) : undefined;
  }

  constructor(readonly schemaFile) {}

  /** Gives the address for STRIPE_API_URL. `upstream` is asked at each request, since a hub's port is settled late. */
  async proxyTo(upstream) {
    const proxy = await listen(async (request, response) => {
      const content = await buffer(request).catch(() => null);
      if (!content) return;
      const { method, url: address, headers } = request;
      this.requests.push({ method, address, form: content.toString(), version: headers['stripe-version'] });
      const reply = await relay(upstream(), request, content, response);
      if (reply) this.replies.push({ method, address, status: reply.status, body: parsed(reply.text) });
    });
    this.proxies.push(proxy);
    return proxy.url;
  }

  /** Ends the watch. Gives each fault in the traffic and in the sandbox's stored events once. */
  async finish(databaseUrl) {
    this.proxies.forEach((proxy) => proxy.close());
    const events = await query(databaseUrl, `SELECT data FROM sandbox_objects WHERE type = 'event'`);
    const { StripeSchema } = await import('./stripe-schema.js');
    const schema = new StripeSchema(this.schemaFile);
    const faults = [
      ...this.requests.flatMap((request) => schema.requestFaults(request)),
      ...this.replies.flatMap((reply) => schema.replyFaults(reply)),
      ...events.flatMap(({ data }) => schema.eventFaults(data)),
    ];
    return [...new Set(faults)];
  }
}
