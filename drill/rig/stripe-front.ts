import { once } from 'node:events';
import { createServer, request, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface Exchange {
  /** Such as `POST /v1/payment_intents`. */
  route: string;
  /** Passes the request on. The status is 0 if no replica answered. */
  forward(): Promise<{ status: number; text: string }>;
  /** Closes the connection in place of a reply. */
  drop(): void;
}

/** Tells whether its fault has hit. If not, it gets the next exchange too. */
type Trap = (exchange: Exchange) => Promise<boolean>;

interface Reply {
  response: IncomingMessage;
  body: Buffer;
}

/** The network between the hub and the sandbox, which any replica serves. */
export class StripeFront {
  url = '';
  /** While it is set, every exchange waits for it. */
  frozenUntil?: Promise<void>;
  /** While it is set, every connection is broken. */
  isAway = false;
  waiting = 0;
  private readonly traps: { route: RegExp; trap: Trap; isBusy: boolean; resolve(): void }[] = [];
  private readonly server = createServer((call, answer) => void this.serve(call, answer).catch(() => answer.destroy()));

  constructor(private readonly upstream: () => string | undefined) {}

  async open(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  /** Resolves when the trap has hit. */
  intercept(route: RegExp, trap: Trap): Promise<void> {
    return new Promise((resolve) => this.traps.push({ route, trap, isBusy: false, resolve }));
  }

  private async serve(call: IncomingMessage, answer: ServerResponse): Promise<void> {
    if (this.isAway) return void answer.destroy();
    const body = await buffer(call);
    this.waiting++;
    await this.frozenUntil;
    this.waiting--;
    let sent: Promise<Reply | undefined> | undefined;
    const send = (): Promise<Reply | undefined> => (sent ??= this.pass(call, body).catch(() => undefined));
    const route = `${call.method} ${call.url}`;
    const set = this.traps.find((candidate) => !candidate.isBusy && candidate.route.test(route));
    if (set) {
      set.isBusy = true;
      const forward: Exchange['forward'] = async () => {
        const reply = await send();
        return { status: reply?.response.statusCode ?? 0, text: reply?.body.toString() ?? '' };
      };
      const hasHit = await set
        .trap({ route, forward, drop: () => answer.destroy() })
        .finally(() => (set.isBusy = false));
      if (hasHit) this.traps.splice(this.traps.indexOf(set), 1)[0]?.resolve();
    }
    const reply = answer.destroyed ? undefined : await send();
    if (reply) answer.writeHead(reply.response.statusCode ?? 502, reply.response.headers).end(reply.body);
    else answer.destroy();
  }

  private async pass({ method, url, headers }: IncomingMessage, body: Buffer): Promise<Reply | undefined> {
    const upstream = this.upstream();
    if (!upstream) return undefined;
    const passed = request(`${upstream}${url}`, { method, headers }).on('error', () => undefined);
    const [response] = (await once(passed.end(body), 'response')) as [IncomingMessage];
    return { response, body: await buffer(response) };
  }
}
