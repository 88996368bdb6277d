// The suite starts the hub over a hundred times, and most of a start goes on finding and compiling 3,000 modules.
// So it runs the built files as one script, whose compiled code `quick-start.cjs` keeps.
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

/** Nest names them, and loads them only for features that the hub does not use. */
const OPTIONAL_PEERS = [
  ...['microservices', 'websockets', 'platform-express'].map((name) => `@nestjs/${name}`),
  ...['class-transformer', 'class-validator', '@fastify/view', '@fastify/multipart'],
];

/** Each module still believes that it lies in its own place, and finds its files from there. */
const keepPlaces = {
  name: 'keep-places',
  setup({ onLoad }) {
    onLoad({ filter: /\.[cm]?js$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      const contents = source
        .replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path).href))
        .replace(/(?<![.'"]|const |var )\b__dirname\b(?!['"])/g, JSON.stringify(dirname(path)));
      return { contents, loader: 'js' };
    });
  },
};

export async function bundleHub(folder) {
  await build({
    entryPoints: [fileURLToPath(new URL('../../dist/main.js', import.meta.url))],
    outfile: join(folder, 'hub.cjs'),
    bundle: true,
    platform: 'node',
    format: 'cjs',
    keepNames: true,
    minifyWhitespace: true,
    legalComments: 'none',
    lineLimit: 200,
    supported: { 'dynamic-import': false },
    external: OPTIONAL_PEERS,
    plugins: [keepPlaces],
    logLevel: 'error',
  });
}
