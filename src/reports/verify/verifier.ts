import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Snapshots, type Read } from '../../platform/database/snapshots.js';
import { PaymentComparison } from './payment-comparison.js';
import { CHECKS } from './verify-checks.js';

const MOST_PROBLEMS_OF_A_KIND = 100;

// An account's rows lie all over a table. Reading them all by its key would fetch a page for each row.
const PLANNER_SQL = "SELECT set_config('enable_indexscan', 'off', true), set_config('work_mem', '16MB', true)";

export const verification = z
  .object({
    ok: z.boolean(),
    accounts: z.int().describe('How many were checked.'),
    problems: z
      .array(z.object({ accountId: z.uuid(), check: z.string(), detail: z.string() }))
      .describe(`At most ${MOST_PROBLEMS_OF_A_KIND} for each check.`),
  })
  .meta({ id: 'Verification', examples: [{ ok: true, accounts: 1204, problems: [] }] });
export type Verification = z.output<typeof verification>;

/** Recomputes counters and balances from the reports and the ledger. It reads one snapshot, so the hub may be busy. */
@Injectable()
export class Verifier {
  constructor(
    private readonly snapshots: Snapshots,
    private readonly payments: PaymentComparison,
  ) {}

  async verify({ stripe = false }: { stripe?: boolean } = {}): Promise<Verification> {
    const { accounts, problems } = await this.snapshots.read(recompute);
    let found = 0;
    for await (const { accountId, detail } of stripe ? this.payments.differences() : []) {
      problems.push({ accountId, check: 'stripe', detail });
      if (++found === MOST_PROBLEMS_OF_A_KIND) break;
    }
    return { ok: problems.length === 0, accounts, problems };
  }
}

async function recompute(read: Read): Promise<Omit<Verification, 'ok'>> {
  await read(PLANNER_SQL);
  const [counted] = await read<{ count: string }>('SELECT count(*) FROM accounts');
  const problems: Verification['problems'] = [];
  for (const [check, sql] of Object.entries(CHECKS)) {
    const rows = await read<{ account_id: string; detail: string }>(
      `${sql} ORDER BY account_id LIMIT ${MOST_PROBLEMS_OF_A_KIND}`,
    );
    problems.push(...rows.map(({ account_id: accountId, detail }) => ({ accountId, check, detail })));
  }
  return { accounts: Number(counted?.count), problems };
}
