import type pg from 'pg';
import { isUuid } from '../../platform/http/fields.js';

export interface Credited {
  accountId: string;
  causeId: string;
  creditedMicros: bigint;
  takenMicros: bigint;
}

const COPY_SQL = `
  CREATE TEMPORARY TABLE unmatched AS
    SELECT account_id, cause_id,
      coalesce(sum(amount_micros) FILTER (WHERE kind IN ('deposit', 'auto_reload')), 0) AS credited,
      coalesce(-sum(amount_micros) FILTER (WHERE kind IN ('refund', 'dispute')), 0) AS taken
    FROM ledger_entries WHERE kind IN ('deposit', 'auto_reload', 'refund', 'dispute') GROUP BY account_id, cause_id;
  CREATE INDEX ON unmatched (cause_id)`;

/** The ledger's deposits and reloads as they were at its opening. They lie in a temporary table, being many. */
export class UnmatchedCredits {
  private constructor(private readonly client: pg.PoolClient) {}

  static async open(pool: pg.Pool): Promise<UnmatchedCredits> {
    const credits = new UnmatchedCredits(await pool.connect());
    await credits.client.query(COPY_SQL).catch((error: unknown) => {
      credits.close();
      throw error;
    });
    return credits;
  }

  async take(causeId: string): Promise<Credited | undefined> {
    return isUuid(causeId) ? (await this.remove('cause_id = $1', causeId))[0] : undefined;
  }

  async *rest(): AsyncIterable<Credited> {
    for (;;) {
      const some = await this.remove('ctid = ANY (ARRAY(SELECT ctid FROM unmatched LIMIT 1000))');
      if (some.length === 0) return;
      yield* some;
    }
  }

  /** The table goes with the connection. */
  close(): void {
    this.client.release(true);
  }

  private async remove(condition: string, ...values: string[]): Promise<Credited[]> {
    const { rows } = await this.client.query<Record<'account_id' | 'cause_id' | 'credited' | 'taken', string>>(
      `DELETE FROM unmatched WHERE ${condition} RETURNING *`,
      values,
    );
    return rows.map((row) => ({
      accountId: row.account_id,
      causeId: row.cause_id,
      creditedMicros: BigInt(row.credited),
      takenMicros: BigInt(row.taken),
    }));
  }
}
