// A load generator on bare sockets. It shares the machine with the hub, so it must cost far less a request than that.
import { connect, type Socket } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';

const MOST_CONNECTIONS = 4000;
const LONGEST_DRAIN_MS = 15_000;
const RECORDED = '"recorded":true';

export function rawPost(path: string, key: string, body: object): Buffer {
  const json = JSON.stringify(body);
  const headers = `Host: drill\r\nX-API-Key: ${key}\r\nContent-Type: application/json\r\nContent-Length: ${json.length}`;
  return Buffer.from(`POST ${path} HTTP/1.1\r\n${headers}\r\n\r\n${json}`);
}

export class Load {
  /** How long each answer took, by its status. */
  readonly times = new Map<number, number[]>();
  /** Reports that the answers call recorded. */
  acknowledged = 0;
  /** Requests that went out on an open connection and got no answer. */
  dropped = 0;
  /** Requests for which the generator had no connection left. */
  unsent = 0;
  private sent = 0;
  private inFlight = 0;
  private readonly idle: Connection[] = [];
  private readonly sockets = new Set<Socket>();

  constructor(
    private readonly port: number,
    private readonly requests: Buffer[],
  ) {}

  count(status: number): number {
    return this.times.get(status)?.length ?? 0;
  }

  /** Each caller waits for its answer. They stop when `isOver`, or when the hub no longer takes connections. */
  async closedLoop(callers: number, isOver: () => boolean): Promise<void> {
    const call = async (): Promise<void> => {
      while (!isOver() && (await new Promise<boolean>((resolve) => this.send(resolve))));
    };
    await Promise.all(Array.from({ length: callers }, call));
    await this.drain();
  }

  /** Requests leave on time, however many are unanswered. */
  async openLoop(perSecond: number, seconds: number): Promise<void> {
    const startMs = performance.now();
    for (let offered = 0; offered < perSecond * seconds; await pause(5)) {
      const due = Math.min((performance.now() - startMs) / 1000, seconds) * perSecond;
      for (; offered < due; offered++) {
        if (this.inFlight < MOST_CONNECTIONS) this.send();
        else this.unsent++;
      }
    }
    await this.drain();
  }

  private async drain(): Promise<void> {
    const giveUpAtMs = performance.now() + LONGEST_DRAIN_MS;
    while (this.inFlight > 0 && performance.now() < giveUpAtMs) await pause(20);
    this.dropped += this.inFlight;
    for (const socket of this.sockets) socket.removeAllListeners('close').destroy();
  }

  private send(then?: (hasConnected: boolean) => void): void {
    let connection = this.idle.pop();
    while (connection?.socket.destroyed) connection = this.idle.pop();
    const own = connection ?? new Connection(this.port);
    this.sockets.add(own.socket);
    this.inFlight++;
    const startMs = performance.now();
    own.send(this.requests[this.sent++ % this.requests.length] as Buffer, (answer) => {
      this.inFlight--;
      if (answer) this.note(answer, performance.now() - startMs);
      else if (own.hasConnected) this.dropped++;
      if (!own.socket.destroyed) this.idle.push(own);
      then?.(own.hasConnected);
    });
  }

  private note(answer: string, ms: number): void {
    const status = Number(answer.slice(9, 12));
    const times = this.times.get(status) ?? [];
    this.times.set(status, times);
    times.push(ms);
    for (let at = answer.indexOf(RECORDED); at >= 0; at = answer.indexOf(RECORDED, at + 1)) this.acknowledged++;
  }
}

class Connection {
  readonly socket: Socket;
  hasConnected = false;
  private received = '';
  private onAnswer?: (answer?: string) => void;

  constructor(port: number) {
    this.socket = connect({ port, host: '127.0.0.1', noDelay: true }, () => (this.hasConnected = true));
    this.socket.on('data', (bytes: Buffer) => this.read(bytes)).on('error', () => undefined);
    this.socket.on('close', () => this.finish());
  }

  send(request: Buffer, onAnswer: (answer?: string) => void): void {
    this.onAnswer = onAnswer;
    this.socket.write(request);
  }

  private read(bytes: Buffer): void {
    const text = (this.received += bytes.toString('latin1'));
    const bodyAt = text.indexOf('\r\n\r\n') + 4;
    const head = text.slice(0, bodyAt);
    if (bodyAt < 4 || text.length < bodyAt + Number(/content-length: (\d+)/i.exec(head)?.[1] ?? 0)) return;
    // A caller that is refused while it uploads gives the upload up.
    if (/connection: close/i.test(head) || this.socket.writableLength > 0) this.socket.destroy();
    this.received = '';
    this.finish(text);
  }

  private finish(answer?: string): void {
    const { onAnswer } = this;
    this.onAnswer = undefined;
    onAnswer?.(answer);
  }
}
