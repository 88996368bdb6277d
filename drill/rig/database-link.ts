import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** Both in the statement and in the server's answer. The NUL sets it apart from READ COMMITTED. */
const COMMIT = 'COMMIT\0';

export interface CommitTrap {
  /** `unsent`: the server never gets the COMMIT. `sent`: it is on its way. `done`: the server has confirmed it. */
  moment: 'unsent' | 'sent' | 'done';
  /** That the transaction must have sent. */
  containing?: string;
  /** Runs at that moment. The connection is then cut, so the hub never hears the outcome. */
  strike?(): void;
}

/** The wire between one process of the hub and PostgreSQL. */
export class DatabaseLink {
  url = '';
  /** `cut` breaks each connection, and `silent` swallows its bytes. */
  private state: 'open' | 'cut' | 'silent' = 'open';
  private readonly sockets = new Set<Socket>();
  private readonly stranded = new WeakSet<Socket>();
  private readonly traps = new Map<CommitTrap, () => void>();
  private readonly server = createServer((hub) => this.relay(hub));

  /** Traps wait until the process is up, because one that loses its database while it starts rightly gives up. */
  constructor(
    private readonly target: URL,
    private readonly isUp: () => boolean,
  ) {}

  async open(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const { port } = this.server.address() as AddressInfo;
    this.url = Object.assign(new URL(this.target), { port }).href;
    return this;
  }

  /** Resolves when a commit has been cut at the trap's moment. */
  cutCommit(trap: CommitTrap): Promise<void> {
    return new Promise((resolve) => this.traps.set(trap, resolve));
  }

  cut(): void {
    this.state = 'cut';
    for (const socket of this.sockets) socket.destroy();
  }

  silence(): void {
    this.state = 'silent';
  }

  /** New connections work. The present ones pass nothing on ever again, not even that one end has closed. */
  strand(): void {
    this.state = 'open';
    for (const socket of this.sockets) this.stranded.add(socket);
  }

  private relay(hub: Socket): void {
    if (this.state === 'cut') return void hub.destroy();
    const postgres = connect(Number(this.target.port), this.target.hostname);
    const passes = (): boolean => this.state === 'open' && !this.stranded.has(hub);
    const matched = new Set<CommitTrap>();
    let awaited: CommitTrap | undefined;
    const spring = (trap: CommitTrap): void => {
      const resolve = this.traps.get(trap);
      if (!resolve) return;
      this.traps.delete(trap);
      trap.strike?.();
      hub.destroy();
      resolve();
    };

    hub.on('data', (bytes: Buffer) => {
      if (!passes()) return;
      for (const trap of this.traps.keys()) if (bytes.includes(trap.containing ?? '')) matched.add(trap);
      const isCommit = bytes.includes(COMMIT);
      const trap = isCommit && this.isUp() ? [...matched].find((candidate) => this.traps.has(candidate)) : undefined;
      if (isCommit) matched.clear();
      if (trap?.moment !== 'unsent') postgres.write(bytes);
      if (trap?.moment === 'done') awaited = trap;
      else if (trap) spring(trap);
    });
    postgres.on('data', (bytes: Buffer) => {
      if (awaited && bytes.includes(COMMIT)) spring(awaited);
      if (passes() && !hub.destroyed) hub.write(bytes);
    });
    this.tie(hub, postgres);
    this.tie(postgres, hub);
  }

  private tie(socket: Socket, other: Socket): void {
    this.sockets.add(socket.setNoDelay());
    socket.on('error', () => undefined);
    socket.on('close', () => {
      this.sockets.delete(socket);
      if (!this.stranded.has(socket)) other.destroySoon();
    });
  }
}
