// Compiles the client for `import` and for `require`. With --types it adds the declarations, which take longer.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transformFileSync } from '@swc/core';

const at = (...parts) => join(dirname(fileURLToPath(import.meta.url)), ...parts);
const sources = readdirSync(at('src'), { recursive: true }).filter((name) => /\.tsx?$/.test(name));

for (const [folder, type] of Object.entries({ esm: 'es6', cjs: 'commonjs' })) {
  for (const name of sources) {
    const parser = { syntax: 'typescript', tsx: name.endsWith('x') };
    const jsc = {
      target: 'es2022',
      parser,
      transform: { react: { runtime: 'automatic' } },
      minify: { format: { comments: false } },
    };
    const target = at('dist', folder, name.replace(/\.tsx?$/, '.js'));
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, transformFileSync(at('src', name), { swcrc: false, jsc, module: { type } }).code);
  }
}
writeFileSync(at('dist/cjs/package.json'), '{ "type": "commonjs" }\n');

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', at()], { stdio: ['ignore', 2, 2] });
  cpSync(at('dist/esm'), at('dist/cjs'), { recursive: true, filter: (path) => !path.endsWith('.js') });
}
