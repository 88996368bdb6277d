import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { Catalogs } from '../../catalog/catalogs.js';
import { Clock, isoTime, MINUTE_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { inBatches, Snapshots, type Read } from '../../platform/database/snapshots.js';
import { notFound } from '../../platform/errors.js';
import { CUSTOMER_SQL, SECTIONS } from './export-sections.js';

/** Streams all that the hub has on one user, from one snapshot. */
@Injectable()
export class CustomerExporter {
  constructor(
    private readonly database: Database,
    private readonly snapshots: Snapshots,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {}

  async open(id: string): Promise<Readable> {
    if ((await this.database.prisma.user.count({ where: { id } })) === 0) throw notFound('customer');
    const pieces = this.snapshots.stream((read) => this.pieces(read, id));
    return Readable.from(pieces, { objectMode: false });
  }

  private async *pieces(read: Read, id: string): AsyncGenerator<string> {
    await read(`SET LOCAL idle_in_transaction_session_timeout = ${MINUTE_MS}`);
    yield `{"exportedAt":"${isoTime(this.clock.now())}","currency":"${this.catalogs.current.currency}","customer":`;
    yield* jsonRows(read, CUSTOMER_SQL, id);
    for (const [name, sql] of Object.entries(SECTIONS)) {
      yield `,\n"${name}":[`;
      yield* jsonRows(read, sql, id);
      yield ']';
    }
    yield '}\n';
  }
}

/** PostgreSQL writes the JSON, so that no amount passes through a float. */
async function* jsonRows(read: Read, sql: string, id: string): AsyncGenerator<string> {
  const asJson = `SELECT to_json(one)::text AS json FROM (${sql}) one`;
  let separator = '';
  for await (const rows of inBatches<{ json: string }>(read, asJson, id)) {
    yield separator + rows.map(({ json }) => json).join(',\n');
    separator = ',\n';
  }
}
