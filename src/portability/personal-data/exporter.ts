import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type pg from 'pg';
import { Catalogs } from '../../catalog/catalogs.js';
import { Clock, isoTime, MINUTE_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { notFound } from '../../platform/errors.js';
import { CUSTOMER_SQL, SECTIONS } from './export-sections.js';

const ROWS_AT_ONCE = 1000;

/** Streams all that the hub has on one user, from one snapshot. */
@Injectable()
export class CustomerExporter {
  // Its own connections, since a slow reader keeps one for long.
  private readonly pool: pg.Pool;

  constructor(
    private readonly database: Database,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {
    this.pool = database.openPool({ max: 4, idle_in_transaction_session_timeout: MINUTE_MS });
  }

  async open(id: string): Promise<Readable> {
    if ((await this.database.prisma.user.count({ where: { id } })) === 0) throw notFound('customer');
    return Readable.from(this.pieces(id), { objectMode: false });
  }

  private async *pieces(id: string): AsyncGenerator<string> {
    const client = await this.pool.connect();
    // PostgreSQL writes the JSON, so that no amount passes through a float.
    async function* rowsOf(sql: string): AsyncGenerator<string> {
      await client.query(`DECLARE section CURSOR FOR SELECT to_json(one)::text AS json FROM (${sql}) one`, [id]);
      for (let separator = ''; ; separator = ',\n') {
        const { rows } = await client.query<{ json: string }>(`FETCH ${ROWS_AT_ONCE} FROM section`);
        if (rows.length > 0) yield separator + rows.map(({ json }) => json).join(',\n');
        if (rows.length < ROWS_AT_ONCE) break;
      }
      await client.query('CLOSE section');
    }
    try {
      await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
      yield `{"exportedAt":"${isoTime(this.clock.now())}","currency":"${this.catalogs.current.currency}","customer":`;
      yield* rowsOf(CUSTOMER_SQL);
      for (const [name, sql] of Object.entries(SECTIONS)) {
        yield `,\n"${name}":[`;
        yield* rowsOf(sql);
        yield ']';
      }
      yield '}\n';
    } finally {
      // Closing the connection ends its transaction, in whatever state that is.
      client.release(true);
    }
  }
}
