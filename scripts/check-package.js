// Installs the hub in an empty folder, from `npm pack` and from a git URL, and uses each as an operator would.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../dist/platform/package-files.js';

const LONGEST_RUN_MS = 180_000;
const root = packageFile('.');
const scratch = fs.mkdtempSync(join(tmpdir(), 'billing-hub-package-'));
// An npm that does not know `allowScripts` runs every install script, and two of them would call their makers.
const env = { ...process.env, SCARF_ANALYTICS: 'false', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
/** None of this shell's settings may reach the hub. */
const hubEnv = { PATH: process.env.PATH, PORT: '0' };

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const filesIn = (folder) =>
  fs.readdirSync(folder, { recursive: true }).filter((name) => fs.lstatSync(join(folder, name)).isFile());

function tarball() {
  const [{ filename }] = JSON.parse(run(root, 'npm', 'pack', '--json', '--silent', '--pack-destination', scratch));
  return join(scratch, filename);
}

/** A repository of its own holds what a commit of the working tree would. */
function gitUrl() {
  const folder = join(scratch, 'repository');
  const names = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const name of names.filter((one) => one && fs.existsSync(join(root, one)))) {
    fs.cpSync(join(root, name), join(folder, name));
  }
  const author = ['-c', 'user.name=check', '-c', 'user.email=check@example.invalid', '-c', 'commit.gpgSign=false'];
  run(folder, 'git', 'init', '--quiet');
  run(folder, 'git', 'add', '--all');
  run(folder, 'git', ...author, 'commit', '--quiet', '--no-verify', '--message', 'The working tree');
  return `git+${pathToFileURL(folder).href}`;
}

function install(name, ...args) {
  const folder = join(scratch, name);
  fs.mkdirSync(folder);
  run(folder, 'npm', 'install', '--prefix', folder, '--prefer-offline', '--no-audit', '--loglevel=error', ...args);
  const { packages } = JSON.parse(fs.readFileSync(join(folder, 'package-lock.json'), 'utf8'));
  const installed = Object.keys(packages).filter((path) => path && fs.existsSync(join(folder, path)));
  const tools = installed.filter((path) => /node_modules\/(prisma|typescript|react|vite|jest|@swc\/core)$/.test(path));
  assert.deepEqual(tools, [], 'Tools of the build are installed');
  const bytes = filesIn(folder).reduce((sum, file) => sum + fs.statSync(join(folder, file)).size, 0);
  console.log(`From ${name}: ${installed.length} packages, ${Math.round(bytes / 1e6)} MB.`);
  return folder;
}

/** The hub's own files. A dependency that npm has put among them does not count. */
const shippedTo = (folder) =>
  filesIn(join(folder, 'node_modules/billing-hub'))
    .filter((name) => !name.startsWith('node_modules'))
    .sort();

/** Some modules load only when a setting asks for them, so a start would not miss their packages. */
function requireDeclaredPackages(folder) {
  const { dependencies } = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));
  const code = shippedTo(folder)
    .filter((name) => /^dist.*\.js$/.test(name))
    .map((name) => fs.readFileSync(join(folder, 'node_modules/billing-hub', name), 'utf8'))
    .join('\n')
    .replace(/^\s*\/?\*.*/gm, '');
  const imports =
    /(?:^import |^(?:import|export) [^'"]* from |\bimport\(|meta\.resolve\()['"]((?:@[\w-]+\/)?\w[\w.-]*)[/'"]/gm;
  const used = new Set([...code.matchAll(imports)].map(([, name]) => name));
  assert.deepEqual([...used].sort(), Object.keys(dependencies).sort(), 'The imports differ from the dependencies');
}

async function use(folder) {
  const bin = join(folder, 'node_modules/.bin/billing-hub');
  const options = { cwd: folder, env: hubEnv, timeout: LONGEST_RUN_MS };
  const hub = spawn(bin, ['serve'], { ...options, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(hub, 'exit');
  try {
    const url = await new Promise((resolve, reject) => {
      createInterface(hub.stdout).on('line', (line) => {
        const address = /listening on (\S+),/.exec(line)?.[1];
        if (address) resolve(address);
      });
      exited.then(() => reject(new Error('The hub did not start')), reject);
    });
    await requirePages(url);
    await requireCharge(url, fs.readFileSync(join(folder, '.data/admin.key'), 'utf8'));
    assert.match(execFileSync(bin, ['verify'], options).toString(), /^ok\. Accounts checked: 1\./);
  } finally {
    hub.kill();
    await exited;
  }
  assert.equal(hub.exitCode, 0, 'The hub did not stop cleanly');
}

async function textAt(url, options) {
  const response = await fetch(url, options);
  const text = await response.text();
  assert.ok(response.ok, `${url} gave ${response.status} ${text}`);
  return text;
}

async function requirePages(url) {
  assert.ok(JSON.parse(await textAt(`${url}/openapi.json`)).paths['/api/billing/usage']);
  for (const page of ['docs', 'billing', 'console']) {
    const links = [...(await textAt(`${url}/${page}`)).matchAll(/(?:src|href)=['"]([^'"]+\.(?:js|css))['"]/g)];
    assert.ok(links.length > 0, `/${page} loads no script`);
    for (const [, link] of links) await textAt(new URL(link, `${url}/${page}`));
  }
}

async function requireCharge(url, key) {
  const headers = { 'x-api-key': key, 'content-type': 'application/json', 'x-user-email': 'pat@example.com' };
  const post = async (path, body) =>
    JSON.parse(await textAt(url + path, { method: 'POST', headers, body: JSON.stringify(body) }));
  await post('/api/billing/credits/add', { amount: 10, returnUrl: url });
  await post('/api/admin/credits', { amount: 1, reason: 'Check' });
  const answer = await post('/api/billing/usage', { product: 'talk', usageType: 'voice_minute', quantity: 31 });
  assert.equal(answer.creditsRemaining, 0.96);
}

try {
  const packed = install('npm-pack', '--ignore-scripts', tarball());
  requireDeclaredPackages(packed);
  await use(packed);
  const cloned = install('git', gitUrl());
  assert.deepEqual(shippedTo(cloned), shippedTo(packed), 'The two ways ship different files');
  await use(cloned);
  console.log('Both installs serve the API, the pages and the default catalog.');
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
