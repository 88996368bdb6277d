import type { Command } from 'commander';
import type { Hub } from '../hub.js';
import { readConfig, withHub } from './with-hub.js';

interface VerifyOptions {
  json?: boolean;
  stripe?: boolean;
}

export function addVerifyCommand(program: Command): void {
  program
    .command('verify')
    .description('recompute every counter and balance; the exit status is 1 if any is wrong')
    .option('--json', 'print the result as JSON')
    .option('--stripe', "also compare deposits and reloads with Stripe's payments")
    .action((options: VerifyOptions) => withHub(readConfig(), (hub) => verify(hub, options)));
}

export async function verify(hub: Hub, { json, stripe }: VerifyOptions): Promise<void> {
  const { Verifier } = await import('../reports/verify/verifier.js');
  if (stripe) await hub.reachStripe();
  const result = await hub.get(Verifier).verify({ stripe });
  const { ok, accounts, problems } = result;
  if (json) console.log(JSON.stringify(result));
  else {
    for (const { accountId, check, detail } of problems) console.log(`${accountId} ${check}: ${detail}`);
    console.log(`${ok ? 'ok' : 'NOT ok'}. Accounts checked: ${accounts}. Problems: ${problems.length}.`);
  }
  if (!ok) process.exitCode = 1;
}
