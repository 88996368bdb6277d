// Bundles the pages into web/dist, and compresses each asset once, so that the hub only has to send files.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { build } from 'vite';

const at = (path) => fileURLToPath(new URL(path, import.meta.url));

// Whatever mode the hub or its tests run in, the pages get React's production build.
process.env.NODE_ENV = 'production';

await build({
  root: at('.'),
  configFile: false,
  envDir: false,
  logLevel: 'warn',
  // Relative addresses work under any path that a proxy puts before the hub.
  base: './',
  html: { cspNonce: '{{nonce}}' },
  resolve: { alias: { '#client': at('../client/src') } },
  build: {
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    reportCompressedSize: false,
    license: { fileName: 'licenses.md' },
    rolldownOptions: {
      input: [at('billing.html'), at('console.html')],
      // The libraries' "use client" means nothing without a server that renders.
      checks: { moduleLevelDirective: false, pluginTimings: false },
    },
  },
});

for (const name of readdirSync(at('dist/assets'))) {
  const file = at(`dist/assets/${name}`);
  const content = readFileSync(file);
  writeFileSync(`${file}.gz`, gzipSync(content));
  writeFileSync(`${file}.br`, brotliCompressSync(content, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }));
}
