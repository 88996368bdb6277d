import { Injectable } from '@nestjs/common';
import type pg from 'pg';
import { Turns } from '../turns.js';
import { Database } from './database.js';

const LONGEST_WAIT_MS = 30_000;

/**
 * A named lock across all processes, for work that calls out and so must not hold a row lock. It is released if its
 * process dies. It is not re-entrant, and work under one name must not take another.
 */
@Injectable()
export class Mutex {
  // Its own connections, so that holders can never use up those that their work needs.
  private readonly pool: pg.Pool;
  private readonly turns = new Turns();

  constructor(database: Database) {
    this.pool = database.openPool({ max: 8, connectionTimeoutMillis: LONGEST_WAIT_MS, lock_timeout: LONGEST_WAIT_MS });
  }

  /** Callers in this process line up in memory, so each name takes one connection at most. */
  run<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    return this.turns.take(name, () => this.hold(name, work));
  }

  private async hold<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const client = await this.pool.connect();
    try {
      await client.query('SELECT pg_advisory_lock(hashtextextended($1, 0))', [name]);
      return await work();
    } finally {
      await client.query('SELECT pg_advisory_unlock_all()').then(
        () => client.release(),
        () => client.release(true),
      );
    }
  }
}
