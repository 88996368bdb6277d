// Runs the script that `bundle.js` made, with the compiled code that the first hub has left.
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

// V8 takes compiled code only under the flags that it was made with.
require('../../dist/platform/memory.js').keepMemorySmall();

const [filename, cacheFile] = ['hub.cjs', 'hub.cache'].map((name) => join(process.env.HUB_BUNDLE, name));
const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
const source = readFileSync(filename, 'utf8').replace(/^#!.*/, '');
const script = new Script(`(function (require) {${source}\n})`, { filename, cachedData });

process.on('exit', () => {
  if (!process.argv.includes('serve') || existsSync(cacheFile)) return;
  writeFileSync(`${cacheFile}.${process.pid}`, script.createCachedData());
  renameSync(`${cacheFile}.${process.pid}`, cacheFile);
});

script.runInThisContext()(require);
