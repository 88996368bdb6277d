import type { Command } from 'commander';
import { readConfig, withHub } from './with-hub.js';

export function addVerifyCommand(program: Command): void {
  program
    .command('verify')
    .description('recompute every counter and balance; the exit status is 1 if any is wrong')
    .option('--json', 'print the result as JSON')
    .action(({ json }: { json?: boolean }) =>
      withHub(readConfig(), async (hub) => {
        const { Verifier } = await import('../reports/verifier.js');
        const result = await hub.get(Verifier).verify();
        const { ok, accounts, problems } = result;
        if (json) console.log(JSON.stringify(result));
        else {
          for (const { accountId, check, detail } of problems) console.log(`${accountId} ${check}: ${detail}`);
          console.log(`${ok ? 'ok' : 'NOT ok'}. Accounts checked: ${accounts}. Problems: ${problems.length}.`);
        }
        if (!ok) process.exitCode = 1;
      }),
    );
}
