import { spawn, type ChildProcess, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { within } from '../waiting.js';

const alive = new Set<ChildProcess>();
let isClosing = false;

/** Ends every child, and lets no further one start. */
export async function killChildren(): Promise<void> {
  isClosing = true;
  await Promise.all([...alive].filter((child) => child.kill('SIGKILL')).map((child) => once(child, 'exit')));
}

type Command = [string, ...string[]];

function launchChild([program, ...args]: Command, cwd: string, env: object = {}): ChildProcessWithoutNullStreams {
  if (isClosing) throw new Error('The drill is ending');
  const child = spawn(program, args, { cwd, env: { PATH: process.env.PATH, ...env } });
  child.once('spawn', () => alive.add(child)).once('exit', () => alive.delete(child));
  return child;
}

export async function runToEnd(command: Command, cwd: string, env: object): Promise<{ ok: boolean; output: string }> {
  const child = launchChild(command, cwd, env);
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  const [stdout, stderr] = await within(command.slice(2).join(' '), ended);
  return { ok: child.exitCode === 0, output: `${stdout}${stderr}`.trim() };
}

export interface Launch {
  name: string;
  command: Command;
  folder: string;
  env?: Record<string, string>;
  /** The line with which it says that it is up. */
  readyLine: RegExp;
  onLine?(line: string): void;
  /** For an end that the drill did not bring about. */
  onCrash(description: string): void;
}

/** A process that the drill kills and starts again. */
export class Child {
  /** The match of its `readyLine`, while it is up. */
  ready?: RegExpExecArray;
  private process?: ChildProcess;
  private isEnding = false;

  constructor(private readonly launch: Launch) {}

  get memoryMb(): number {
    const status = readFileSync(`/proc/${this.process?.pid}/status`, 'utf8');
    return Math.round(Number(/VmRSS:\s*(\d+)/.exec(status)?.[1]) / 1024);
  }

  async start(): Promise<void> {
    const { launch } = this;
    const child = (this.process = launchChild(launch.command, launch.folder, launch.env));
    this.isEnding = false;
    let errors = '';
    child.stderr.on('data', (bytes: Buffer) => (errors = `${errors}${bytes.toString()}`.slice(-2000)));
    const up = new Promise<RegExpExecArray>((resolve, reject) => {
      createInterface(child.stdout).on('line', (line) => {
        const match = this.ready ? null : launch.readyLine.exec(line);
        if (match) resolve(match);
        else launch.onLine?.(line);
      });
      child.on('error', reject).on('exit', (status, signal) => {
        const description = `${launch.name} ended by itself with ${status ?? signal}: ${errors}`;
        if (this.ready && !this.isEnding && !isClosing) launch.onCrash(description);
        this.ready = undefined;
        reject(new Error(description));
      });
    });
    this.ready = await within(`${launch.name} to start`, up);
  }

  signal(signal: NodeJS.Signals): void {
    this.process?.kill(signal);
  }

  /** The signal is sent before this returns. Gives the exit status. */
  async end(signal: 'SIGKILL' | 'SIGTERM'): Promise<number | null> {
    this.isEnding = true;
    this.ready = undefined;
    if (!this.process?.kill(signal)) return null;
    const [status] = (await within(`${this.launch.name} to end`, once(this.process, 'exit'))) as [number | null];
    return status;
  }
}
