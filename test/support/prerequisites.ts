import { spawnSync } from 'node:child_process';

/**
 * `describe` for tests that need something which a machine may lack. Without it they are skipped aloud, and with
 * CI=true they fail.
 */
export function describeNeeding(what, isPresent, title, tests) {
  if (isPresent) return describe(title, tests);
  if (process.env.CI !== 'true') {
    process.stderr.write(`SKIPPED "${title}": it needs ${what}.\n`);
    return describe.skip(title, tests);
  }
  test(title, () => {
    throw new Error(`This needs ${what}, and with CI=true no test may be skipped.`);
  });
}

/** For tests that run a program from the PATH, which must understand --version. */
export function describeWithProgram(program, title, tests) {
  describeNeeding(`the program ${program}`, spawnSync(program, ['--version']).status === 0, title, tests);
}
