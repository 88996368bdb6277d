import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Stands between a hub and the tests' PostgreSQL, on loopback, and fails as a network does. */
export class DatabaseProxy {
  url;
  private state = 'open';
  private mark;
  private sockets = new Set();
  private stranded = new WeakSet();
  /** A connection that sends this text is broken. */
  breaksOn;
  private server = createServer((client) => this.relay(client));

  constructor(private target) {}

  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = Object.assign(new URL(this.target), { host: `127.0.0.1:${this.server.address().port}` }).href;
    return this;
  }

  /** Breaks every connection, and each new one. */
  cut() {
    this.become('cut');
  }

  /** Keeps connections, and passes nothing on. */
  silence() {
    this.state = 'silent';
  }

  /** New connections work. The present ones pass nothing on ever again, not even that one end has closed. */
  strand() {
    this.state = 'open';
    for (const socket of this.sockets) this.stranded.add(socket);
  }

  /** The next transaction that sends this text commits, but its connection breaks before the hub hears of it. */
  loseCommitReply(text) {
    this.mark = text;
  }

  restore() {
    this.become('open');
  }

  close() {
    this.cut();
    return once(this.server.close(), 'close');
  }

  private become(state) {
    this.state = state;
    for (const socket of this.sockets) socket.destroy();
  }

  private relay(client) {
    if (this.state === 'cut') return client.destroy();
    const { hostname, port } = new URL(this.target);
    const server = connect(Number(port || 5432), hostname);
    let isLosing = false;
    const passes = () => this.state !== 'silent' && !this.stranded.has(client);
    client.on('data', (bytes) => {
      if (this.breaksOn && bytes.includes(this.breaksOn)) return client.destroy();
      if (this.mark && bytes.includes(this.mark)) [isLosing, this.mark] = [true, undefined];
      if (passes()) server.write(bytes);
    });
    server.on('data', (bytes) => {
      if (isLosing && bytes.includes('COMMIT')) client.destroy();
      else if (passes()) client.write(bytes);
    });
    for (const [socket, other] of [
      [client, server],
      [server, client],
    ]) {
      this.sockets.add(socket.setNoDelay());
      socket.on('error', () => undefined);
      socket.on('close', () => {
        this.sockets.delete(socket);
        if (!this.stranded.has(socket)) other.destroy();
      });
    }
  }
}
