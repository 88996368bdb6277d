import { Injectable } from '@nestjs/common';
import type pg from 'pg';
import { Database } from './database.js';

const MOST_AT_ONCE = 8;
const ROWS_AT_ONCE = 1000;

export type Read = <Row>(sql: string, ...values: unknown[]) => Promise<Row[]>;

/** Reads the database as it is at one moment. It has its own connections, so a slow download holds up no billing. */
@Injectable()
export class Snapshots {
  private readonly pool: pg.Pool;

  constructor(database: Database) {
    this.pool = database.openPool({ max: MOST_AT_ONCE });
  }

  async read<Result>(work: (read: Read) => Promise<Result>): Promise<Result> {
    const { read, close } = await this.open();
    try {
      return await work(read);
    } finally {
      close();
    }
  }

  /** The snapshot lasts from the first piece until the last is taken, or the reader leaves. */
  async *stream<Piece>(work: (read: Read) => AsyncIterable<Piece>): AsyncGenerator<Piece> {
    const { read, close } = await this.open();
    try {
      yield* work(read);
    } finally {
      close();
    }
  }

  private async open(): Promise<{ read: Read; close: () => void }> {
    const client = await this.pool.connect();
    // Dropping the connection ends its transaction, whatever state that is in.
    const close = (): void => client.release(true);
    await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY').catch((error: unknown) => {
      close();
      throw error;
    });
    return {
      read: async <Row>(sql: string, ...values: unknown[]) => (await client.query(sql, values)).rows as Row[],
      close,
    };
  }
}

/** Fetches a batch only when the one before has been taken. No batch is empty. */
export async function* inBatches<Row>(read: Read, sql: string, ...values: unknown[]): AsyncGenerator<Row[]> {
  await read(`DECLARE batches NO SCROLL CURSOR FOR ${sql}`, ...values);
  for (;;) {
    const rows = await read<Row>(`FETCH ${ROWS_AT_ONCE} FROM batches`);
    if (rows.length > 0) yield rows;
    if (rows.length < ROWS_AT_ONCE) break;
  }
  await read('CLOSE batches');
}
