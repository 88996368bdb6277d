// The client as a stranger gets it: packed, and installed in an empty folder.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { newFolder, ROOT, runCli } from '../support/process.js';

const folder = newFolder();
const write = (name, text) => writeFileSync(join(folder, name), text);
const run = (command, args, cwd = folder) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const node = (type, code) => run(process.execPath, [`--input-type=${type}`, '--eval', code]).trim();

beforeAll(() => {
  // From a copy, since packing rebuilds the files that other tests are using.
  const copy = newFolder();
  run('cp', [
    '-r',
    ...['package.json', 'README.md', 'build.js', 'tsconfig.json', 'styles.css', 'src'].map((name) =>
      join(ROOT, 'client', name),
    ),
    copy,
  ]);
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  run('npm', ['pack', '--pack-destination', folder], copy);
  const [archive] = readdirSync(folder);
  write('package.json', '{ "type": "module" }');
  run('npm', ['install', '--offline', '--no-audit', `./${archive}`]);
}, 240_000);

function addReact() {
  mkdirSync(join(folder, 'node_modules/@types'), { recursive: true });
  for (const name of ['react', 'react-dom', '@types/react', '@types/node'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
}

test('it brings no other package, and works from import and from require', () => {
  expect(readdirSync(join(folder, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
    'billing-hub-client',
  ]);
  const use =
    "createBillingClient({ product: 'talk', mock: true, queue: fileQueue('q') }).check({ userId: 'a' }).then((a) => console.log(a.plan))";
  expect(
    node(
      'module',
      `import { createBillingClient } from 'billing-hub-client'; import { fileQueue } from 'billing-hub-client/node'; ${use}`,
    ),
  ).toBe('mock');
  expect(
    node(
      'commonjs',
      `const { createBillingClient } = require('billing-hub-client'), { fileQueue } = require('billing-hub-client/node'); ${use}`,
    ),
  ).toBe('mock');
});

test('its core is under 10 KB gzipped, even unminified, and needs nothing of Node', () => {
  const core = join(folder, 'node_modules/billing-hub-client/dist/esm');
  const code = readdirSync(core)
    .filter((name) => name.endsWith('.js'))
    .map((name) => readFileSync(join(core, name), 'utf8'))
    .join('');
  expect(gzipSync(code).length).toBeLessThan(10_000);
  expect(code).not.toMatch(/from ['"][^.]|\bprocess\.|\bBuffer\b/);
});

describe('with React', () => {
  beforeAll(addReact);

  test('every component renders on a server, without a request', () => {
    const markup = node(
      'commonjs',
      `const { createElement: h } = require('react'), parts = require('billing-hub-client/react');
      globalThis.fetch = () => process.exit(1);
      const inner = ['UsageBar', 'Paywall', 'LowCreditsNotice', 'PricingTable', 'BillingGate'].map((name) =>
        h(parts[name], { key: name, meter: 'voice_minutes', loading: 'Wait' }));
      console.log(require('react-dom/server').renderToString(h(parts.BillingProvider, { baseUrl: 'http://127.0.0.1:9', product: 'talk' }, inner)));`,
    );
    expect(markup).toMatch(/aria-busy="true".*Voice minutes.*Wait/);
  });

  test("the manual's samples compile with the catalog's types, in both module formats, and misspelt names do not", async () => {
    await runCli(['catalog', 'types', '--output', 'catalog.ts'], { cwd: folder });
    const manual = ['docs/integration.md', 'docs/react.md', 'client/README.md']
      .map((page) => readFileSync(join(ROOT, page), 'utf8'))
      .join('');
    const samples = [...manual.matchAll(/```(tsx?)\n(?:\/\/ (\S+\.tsx?)\n)?([^]*?)```/g)];
    expect(samples.length).toBeGreaterThan(8);
    samples.forEach(([, language, name, code], index) => write(name ?? `sample-${index}.${language}`, code));
    const misspelt = [
      "import { createBillingClient } from 'billing-hub-client';",
      "const talk = createBillingClient({ product: 'talk', mock: true });",
      "void talk.check({ feature: 'call_recording', minPlan: 'team', usageType: 'voice_minutes' });",
      "createBillingClient({ product: 'tlak', mock: true });",
      "void talk.check({ feature: 'pdf_export' });",
      "void talk.checkout({ plan: 'teem', returnUrl: '' });",
      "void talk.track({ usageType: 'voice_minut', quantity: 1 });",
    ];
    for (const name of ['misspelt.mts', 'misspelt.cts']) write(name, misspelt.join('\n'));
    write(
      'tsconfig.json',
      JSON.stringify({
        compilerOptions: {
          strict: true,
          module: 'node16',
          target: 'es2022',
          jsx: 'react-jsx',
          noEmit: true,
          types: ['node'],
          skipLibCheck: true,
        },
      }),
    );
    const { stdout } = spawnSync(
      process.execPath,
      [join(ROOT, 'node_modules/typescript/bin/tsc'), '--pretty', 'false'],
      {
        cwd: folder,
        encoding: 'utf8',
      },
    );
    const faults = stdout
      .split('\n')
      .filter((line) => /^\S/.test(line))
      .map((line) => /^misspelt\.\w+\(\d+/.exec(line)?.[0] ?? line);
    expect(faults).toEqual(
      ['cts', 'mts'].flatMap((ending) => [4, 5, 6, 7].map((line) => `misspelt.${ending}(${line}`)),
    );
  }, 240_000);
});
