import { Injectable } from '@nestjs/common';
import type pg from 'pg';
import { Database } from '../platform/database/database.js';

const MOST_AT_ONCE = 4;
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

  /** Fetches a batch only when the one before has been taken. */
  async *batches<Row>(sql: string, ...values: unknown[]): AsyncGenerator<Row[]> {
    const { read, close } = await this.open();
    try {
      await read(`DECLARE batches NO SCROLL CURSOR FOR ${sql}`, ...values);
      for (;;) {
        const rows = await read<Row>(`FETCH ${ROWS_AT_ONCE} FROM batches`);
        if (rows.length === 0) return;
        yield rows;
      }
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
