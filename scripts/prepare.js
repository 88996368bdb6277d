// Installs, generates and compiles, each only when its inputs have changed. Until the install it has only Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const at = (...parts) => join(root, ...parts);

export async function prepare() {
  if (!isInstalled()) {
    // npm runs `prepare` after an install. One that left out the build's tools must not be undone.
    const { npm_lifecycle_event: event, npm_command: command } = process.env;
    if (event === 'prepare' && ['install', 'ci'].includes(command) && existsSync(at('node_modules'))) return;
    install();
  }
  await step('Generating the database client', schemaFiles(), at('src', 'generated', '.stamp'), generateClient);
  await compile('src', 'dist');
  await compile('bench', join('build', 'bench'));
  await compile('drill', join('build', 'drill'));
  await compileClient();
  await buildPages();
}

async function step(label, inputs, stampFile, action) {
  const hash = createHash('sha256');
  for (const file of inputs) hash.update(relative(root, file)).update(readFileSync(file));
  const stamp = hash.digest('hex');
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return;
  console.error(`${label}…`);
  await action();
  mkdirSync(dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, stamp);
}

function run(command, args, options) {
  // Progress goes to standard error, which leaves standard output to the command that the user asked for.
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status === 0) return;
  console.error(`"${[command, ...args].join(' ')}" failed.`);
  process.exit(status ?? 1);
}

/** npm writes its record of what is installed last, so an install that was cut short does not count. */
function isInstalled() {
  const record = at('node_modules', '.package-lock.json');
  if (!existsSync(record)) return false;
  const [wanted, present] = [at('package-lock.json'), record].map((file) => JSON.parse(readFileSync(file)).packages);
  return Object.entries(wanted).every(
    ([path, { version, optional }]) => path === '' || optional || present[path]?.version === version,
  );
}

function install() {
  console.error('Installing packages…');
  // No package needs its install script: every binary that the hub uses ships inside a package. Without scripts, npm
  // does not run `prepare` either, which is this file. A `--dry-run` of the npm that called it would be inherited.
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-dry-run', '--no-audit', '--loglevel=error'];
  run('npm', args, { shell: process.platform === 'win32' });
}

function schemaFiles() {
  return [at('package-lock.json'), ...filesIn('prisma', '.prisma')];
}

function generateClient() {
  // Generating does not use the schema engine, but Prisma downloads it unless this names an existing file.
  const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
  run(process.execPath, [at('node_modules/prisma/build/index.js'), 'generate', '--no-hints', '--schema=prisma'], {
    env,
  });
}

function filesIn(folder, ending) {
  if (!existsSync(at(folder))) return [];
  const names = readdirSync(at(folder), { recursive: true }).filter((name) => name.endsWith(ending));
  return names.sort().map((name) => at(folder, name));
}

async function compile(from, to) {
  const sources = filesIn(from, '.ts').filter((file) => !file.endsWith('.spec.ts'));
  if (sources.length === 0) return;
  await step(`Compiling ${from}`, [at('.swcrc'), ...sources], at(to, '.stamp'), async () => {
    const { transformFile } = await import('@swc/core');
    rmSync(at(to), { recursive: true, force: true });
    await Promise.all(
      sources.map(async (source) => {
        const { code } = await transformFile(source, { configFile: at('.swcrc') });
        const target = at(to, relative(at(from), source)).replace(/\.ts$/, '.js');
        mkdirSync(dirname(target), { recursive: true });
        writeFileSync(target, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
      }),
    );
  });
}

async function compileClient() {
  const sources = ['.ts', '.tsx'].flatMap((ending) => filesIn(join('client', 'src'), ending));
  if (sources.length === 0) return;
  const script = at('client', 'build.js');
  await step('Compiling the client', [script, ...sources], at('build', 'client.stamp'), () => {
    rmSync(at('client', 'dist'), { recursive: true, force: true });
    run(process.execPath, [script]);
  });
}

async function buildPages() {
  const script = at('web', 'build.js');
  const sources = [join('web', 'src'), join('client', 'src')].flatMap((folder) =>
    ['.ts', '.tsx', '.css', '.svg'].flatMap((ending) => filesIn(folder, ending)),
  );
  const own = ['billing.html', 'console.html', 'tsconfig.json'].map((name) => at('web', name));
  const inputs = [at('package-lock.json'), script, ...own, ...sources];
  await step('Building the pages', inputs, at('web', 'dist', '.stamp'), () => run(process.execPath, [script]));
}
