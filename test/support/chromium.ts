import { execFileSync } from 'node:child_process';
import { describeWithProgram } from './prerequisites.js';

/** Gives its tests a way to open pages. Every name under `.test` leads to loopback, and no other name resolves. */
export function describeInChromium(title, tests) {
  describeWithProgram('chromium', title, () => {
    let browser;
    beforeAll(async () => {
      const { chromium } = await import('playwright-core');
      browser = await chromium.launch({
        executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
        args: ['--no-proxy-server', '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
      });
    });
    afterAll(() => browser?.close());
    tests(async (options?) => (await browser.newContext(options)).newPage());
  });
}
