import { once } from 'node:events';
import { connect, createServer } from 'node:net';

const READY = Buffer.from('Z\0\0\0\x05I');
const FATAL_FIELDS = 'SFATAL\0C57P01\0Mterminating connection\0\0';
const FATAL = Buffer.from([...Buffer.from('E'), 0, 0, 0, 4 + FATAL_FIELDS.length, ...Buffer.from(FATAL_FIELDS)]);

/** Stands between a hub and the tests' PostgreSQL, on loopback, and fails as a network does. */
export class DatabaseProxy {
  url;
  private state = 'open';
  private mark;
  private sockets = new Set();
  private stranded = new WeakSet();
  /** A connection that sends this text is broken. */
  breaksOn;
  /** The next connection whose login has this text is accepted and ended in one packet, as by a server that dies. */
  endsAtLoginOn;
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
    let [isLosing, isEnding] = [false, false];
    const passes = () => this.state !== 'silent' && !this.stranded.has(client);
    client.on('data', (bytes) => {
      if (this.breaksOn && bytes.includes(this.breaksOn)) return client.destroy();
      if (this.mark && bytes.includes(this.mark)) [isLosing, this.mark] = [true, undefined];
      if (this.endsAtLoginOn && bytes.includes(this.endsAtLoginOn)) [isEnding, this.endsAtLoginOn] = [true, undefined];
      if (passes()) server.write(bytes);
    });
    server.on('data', (bytes) => {
      if (isLosing && bytes.includes('COMMIT')) client.destroy();
      else if (isEnding && bytes.includes(READY)) client.end(Buffer.concat([bytes, FATAL]));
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
