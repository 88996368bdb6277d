import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { openSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

/** A server in a process of its own. It logs to a file, as it would in production. */
export class Server {
  private constructor(
    readonly url: string,
    private readonly child: ChildProcess,
  ) {}

  static async start(args: [string, ...string[]], folder: string, env: Record<string, string>): Promise<Server> {
    const logFile = join(folder, `${basename(args[0])}.log`);
    const { PATH, NODE_OPTIONS } = process.env;
    const child = spawn(process.execPath, args, {
      cwd: folder,
      env: { PATH, NODE_OPTIONS, PORT: '0', ...env },
      stdio: ['ignore', openSync(logFile, 'w'), 'inherit'],
    });
    while (child.exitCode === null) {
      const url = /listening on (\S+),/.exec(readFileSync(logFile, 'utf8'))?.[1];
      if (url) return new Server(url, child);
      await pause(100);
    }
    throw new Error(`${args[0]} did not start`);
  }

  /** The most that it has held, where the system tells that, and else what it holds now. */
  get memoryMb(): number {
    const pid = String(this.child.pid);
    const kilobytes =
      process.platform === 'linux'
        ? /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]
        : execFileSync('ps', ['-o', 'rss=', '-p', pid]);
    return Math.round(Number(String(kilobytes)) / 1024);
  }

  async stop(): Promise<void> {
    if (this.child.exitCode !== null || this.child.signalCode !== null) return;
    this.child.kill();
    await once(this.child, 'exit');
  }
}
