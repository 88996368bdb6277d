import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';

/** A product's webhook route, on loopback. Replace `respond` to make it misbehave. */
export class Receiver {
  requests = [];
  respond = (response) => response.end('ok');
  server = createServer(async (request, response) => {
    this.requests.push({ path: request.url, headers: request.headers, body: await text(request) });
    this.respond(response, this.requests.length);
    this.server.emit('received');
  });

  static async start() {
    const receiver = new Receiver();
    await once(receiver.server.listen(0, '127.0.0.1'), 'listening');
    return receiver;
  }

  get url() {
    return `http://127.0.0.1:${this.server.address().port}/hook`;
  }

  answer(status, headers = {}) {
    this.respond = (response) => response.writeHead(status, headers).end(`status ${status}`);
  }

  async received(count) {
    while (this.requests.length < count) await once(this.server, 'received');
  }

  /** Throws unless each request is signed with the secret. */
  events(secret, requests = this.requests) {
    return requests.map(({ body, headers }) => new Webhook(secret).verify(body, headers));
  }

  close() {
    this.server.close().closeAllConnections();
  }
}
