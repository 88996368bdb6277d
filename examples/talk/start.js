// Starts a sandbox hub that lasts as long as this process, and Talk in front of it.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { createTalk } from './server.js';

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'talk-'));
const adminKey = randomUUID();

// In a folder and an environment of its own, so that it can never reach a real database or Stripe.
const env = { PATH: process.env.PATH, PORT: '0', ADMIN_API_KEY: adminKey, LOG_LEVEL: 'warn' };
const hub = spawn(process.execPath, [at('../../dist/main.js'), 'serve'], {
  cwd: folder,
  env,
  stdio: ['ignore', 'pipe', 'inherit'],
});
hub.on('exit', (status) => {
  rmSync(folder, { recursive: true, force: true });
  process.exit(status ?? 1);
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => hub.kill());
process.on('exit', () => hub.kill());

const hubUrl = await new Promise((resolve) => {
  createInterface(hub.stdout).on('line', (line) => {
    const url = /listening on (\S+),/.exec(line)?.[1];
    if (url) resolve(url);
  });
});

async function asOperator(path, body) {
  const headers = { 'x-api-key': adminKey, 'content-type': 'application/json' };
  const reply = await fetch(`${hubUrl}/api/admin${path}`, { method: 'POST', headers, body: JSON.stringify(body) });
  if (!reply.ok) throw new Error(await reply.text());
  return reply.json();
}

const bundle = await build({
  entryPoints: [at('page.jsx')],
  bundle: true,
  minify: true,
  jsx: 'automatic',
  write: false,
  outdir: folder,
});
const built = (ending) => bundle.outputFiles.find(({ path }) => path.endsWith(ending)).text;
const page = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
  <title>Talk</title><link rel="icon" href="data:,"><link rel="stylesheet" href="/page.css">
  <main id="root" data-hub="${hubUrl}"></main><script src="/page.js"></script></html>`;
const assets = new Map([
  ['/', { type: 'text/html', content: page }],
  ['/page.js', { type: 'text/javascript', content: built('.js') }],
  ['/page.css', { type: 'text/css', content: built('.css') }],
]);

const { key: apiKey } = await asOperator('/keys', { name: 'Talk', products: ['talk'] });
const talk = createTalk({
  hubUrl,
  apiKey,
  assets,
  queueFolder: join(folder, 'queue'),
  webhookSecret: () => endpoint.secret,
});
await once(talk.listen(process.env.PORT ?? 3006, '127.0.0.1'), 'listening');
const url = `http://127.0.0.1:${talk.address().port}`;
const endpoint = await asOperator('/webhook-endpoints', { url: `${url}/webhooks/billing`, products: ['talk'] });
console.log(`Talk is at ${url}, on a sandbox hub at ${hubUrl}. Ctrl-C stops both, and forgets their data.`);
