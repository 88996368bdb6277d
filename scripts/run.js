// Brings the checkout up to date, then runs the given script in this same process, so that signals reach it.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { prepare } from './prepare.js';

await prepare();

const [script, ...rest] = process.argv.slice(2);
if (script) {
  process.argv = [process.argv[0], resolve(script), ...rest];
  await import(pathToFileURL(resolve(script)).href);
}
