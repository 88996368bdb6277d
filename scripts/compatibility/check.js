// Fails if the hub has lost anything that a recorded release had. With --record FILE, it writes a baseline instead.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { packageFile } from '../../dist/platform/package-files.js';
import { breaksBetween } from './breaks.js';
import { presentSurface } from './surface.js';

const { record } = parseArgs({ options: { record: { type: 'string' } } }).values;
const present = presentSurface();

if (record) writeFileSync(record, `${JSON.stringify(present, null, '\t')}\n`);
else {
  const releases = readdirSync(packageFile('test/releases')).filter((name) => /^\d/.test(name));
  if (releases.length === 0) throw new Error('No release is recorded in test/releases.');
  for (const release of releases) {
    const baseline = JSON.parse(readFileSync(packageFile(`test/releases/${release}/surface.json`), 'utf8'));
    const breaks = breaksBetween(baseline, present);
    if (breaks.length > 0) process.exitCode = 1;
    console.log(breaks.length > 0 ? `Against ${release}:\n  ${breaks.join('\n  ')}` : `Compatible with ${release}.`);
  }
}
