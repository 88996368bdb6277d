import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describeInChromium } from './chromium.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/**
 * Gives its tests `open(url, options)`. A test fails if a page that it opened logged an error, broke its content
 * security policy or asked another origin for anything, or if axe-core has a serious finding where the test left it.
 * `options` are Playwright's for a context, and `refusals`: the HTTP statuses that the test brings about, which
 * Chromium logs as errors. Without a `url` the page is left blank, for a test that first sets cookies or routes.
 */
export function describePages(title, tests) {
  describeInChromium(title, (newPage) => {
    const pages = [];
    const faults = [];

    afterEach(async () => {
      try {
        for (const page of pages) if (!page.isClosed()) await expectAccessible(page);
        expect(faults).toEqual([]);
      } finally {
        faults.length = 0;
        await Promise.all(pages.splice(0).map((page) => page.context().close()));
      }
    });

    tests(async (url?, { refusals = [], ...options } = {}) => {
      const page = await newPage({ reducedMotion: 'reduce', ...options });
      pages.push(page);
      page.setDefaultTimeout(20_000);
      watch(page, refusals, faults);
      if (url) await page.goto(url);
      return page;
    });
  });
}

function watch(page, refusals, faults) {
  page.on('pageerror', (error) => faults.push(`Uncaught: ${error.stack}`));
  // Chromium logs each violation of the policy as an error.
  page.on('console', (message) => {
    const status = /^Failed to load resource: .* status of (\d+)/.exec(message.text())?.[1];
    if (message.type() !== 'error' || refusals.includes(Number(status))) return;
    faults.push(`Logged: ${message.text()} (${message.location().url})`);
  });
  page.on('request', (request) => {
    if (request.isNavigationRequest() || new URL(request.url()).origin === new URL(page.url()).origin) return;
    faults.push(`Asked another origin: ${request.url()}`);
  });
}

/** For a view or a dialog that a test only passes through. */
export async function expectAccessible(page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"], preload: false })');
  const findings = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 200)}\n${node.failureSummary}`));
  expect(findings).toEqual([]);
}
