// Runs the built CLI as a user would, in a folder and an environment of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A test's hub is too short-lived to gain from the optimising compiler, whose threads take time from the other tests. */
const QUICK_START = [
  '--no-opt',
  '--single-threaded-gc',
  '--min-semi-space-size=16',
  join(ROOT, 'test/support/quick-start.cjs'),
];

export function newFolder() {
  return mkdtempSync(join(process.env.TEST_FOLDER, 'folder-'));
}

export class CliProcess {
  stdout = '';
  stderr = '';
  child;
  /** Resolves to the exit status, or to null after a kill. */
  exited;

  constructor(args, { env = {}, cwd = newFolder(), script, ...options } = {}) {
    // The bundle cannot start the embedded PostgreSQL, so the tests of that also run the hub as it ships.
    const program = !script && env.DATABASE_URL ? QUICK_START : [script ?? join(ROOT, 'dist/main.js')];
    const fullEnv = { PATH: process.env.PATH, PORT: '0', HUB_BUNDLE: process.env.TEST_FOLDER, ...env };
    this.child = spawn(process.execPath, [...program, ...args], { cwd, env: fullEnv, ...options });
    for (const stream of ['stdout', 'stderr']) {
      this.child[stream].setEncoding('utf8').on('data', (text) => {
        this[stream] += text;
        this.child.emit('output');
      });
    }
    this.exited = once(this.child, 'close').then(([status]) => status);
  }

  /** Waits until the output matches, and gives the match. */
  async printed(pattern) {
    for (;;) {
      const match = pattern.exec(this.stdout);
      if (match) return match;
      const hasExited = await Promise.race([
        once(this.child, 'output').then(() => false),
        this.exited.then(() => true),
      ]);
      if (hasExited && !pattern.test(this.stdout)) throw new Error(`It exited early:\n${this.stdout}${this.stderr}`);
    }
  }

  stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    return this.exited;
  }

  get logs() {
    return this.stdout
      .split('\n')
      .slice(0, -1)
      .flatMap((line) => (line.startsWith('{') ? JSON.parse(line) : []));
  }
}

export async function runCli(args, options?) {
  const run = new CliProcess(args, options);
  return { status: await run.exited, stdout: run.stdout, stderr: run.stderr };
}
