// A sandbox hub that lasts as long as this process.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

/** Windows cannot start a program, or find its temporary folder, without the last three. */
const INHERITED = ['PATH', 'TMPDIR', 'SystemRoot', 'TEMP', 'TMP'];

/**
 * It has a folder and an environment of its own, so it reads no `.env`, and can never reach a real database, mail
 * server or Stripe. When it stops, its data goes and this process ends.
 */
export async function startSandbox(settings = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'billing-hub-'));
  const adminKey = `bh_test_${randomBytes(16).toString('hex')}`;
  const inherited = Object.fromEntries(INHERITED.map((name) => [name, process.env[name]]));
  const env = { ...inherited, PORT: '0', ADMIN_API_KEY: adminKey, LOG_LEVEL: 'warn', ...settings };
  const main = fileURLToPath(new URL('../dist/main.js', import.meta.url));
  const hub = spawn(process.execPath, [main, 'serve'], { cwd: folder, env, stdio: ['ignore', 'pipe', 'inherit'] });

  let isStopping = false;
  const stop = () => {
    if (!isStopping) hub.kill();
    isStopping = true;
  };
  hub.on('exit', (status) => {
    rmSync(folder, { recursive: true, force: true });
    process.exit(process.exitCode ?? (isStopping ? 0 : (status ?? 1)));
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
  process.on('exit', stop);

  const url = await new Promise((resolve) => {
    createInterface(hub.stdout).on('line', (line) => {
      const address = /listening on (\S+),/.exec(line)?.[1];
      if (address) resolve(address);
      else if (line.startsWith('{"level":"error"')) console.error(line);
    });
  });

  async function call(method, path, body) {
    const headers = { 'x-api-key': adminKey, ...(body && { 'content-type': 'application/json' }) };
    const reply = await fetch(new URL(path, url), { method, headers, body: JSON.stringify(body), redirect: 'manual' });
    const text = await reply.text();
    if (reply.status >= 400) throw new Error(`${method} ${path} gave ${reply.status}: ${text}`);
    return reply.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text;
  }

  /** For a fault that ends the run. A call that Ctrl-C has cut off is none. */
  function fail(error) {
    if (isStopping) return;
    console.error(error.message);
    process.exitCode = 1;
    stop();
  }

  return { url, folder, adminKey, call, stop, fail };
}
