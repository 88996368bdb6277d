import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { eventually } from './eventually.js';
import { newFolder } from './process.js';

export const REDIS_PASSWORD = 'password-of-the-test-redis';

/** A redis-server on loopback that keeps nothing. After a stop, it starts again on the same port. */
export class TestRedis {
  port;
  child;

  get url() {
    return `redis://:${REDIS_PASSWORD}@127.0.0.1:${this.port}`;
  }

  async start() {
    this.port ??= await freePort();
    const args = ['--bind', '127.0.0.1', '--port', this.port, '--save', '', '--requirepass', REDIS_PASSWORD];
    this.child = spawn('redis-server', args, { cwd: newFolder() });
    let output = '';
    this.child.stdout.on('data', (text) => (output += text));
    await eventually(() => expect(output).toMatch(/ready to accept connections/i));
  }

  async stop() {
    if (this.child.kill('SIGKILL')) await once(this.child, 'exit');
  }
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}
