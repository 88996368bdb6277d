import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../platform/clock.js';
import type { Transaction } from '../platform/database/database.js';
import type { AccountEvent, NewEvent } from './event-types.js';

const NO_ACCOUNT = '00000000-0000-0000-0000-000000000000';

// Raising the account's sequence locks its row, so an account's events are committed in the order of their numbers.
const APPEND_SQL = `
  WITH new AS (
    SELECT (item ->> 'accountId')::uuid AS account_id, jsonb_agg(item -> 'event' ORDER BY n) AS list, count(*) AS added
    FROM jsonb_array_elements($1::jsonb) WITH ORDINALITY AS items (item, n) GROUP BY 1
  ), numbered AS (
    UPDATE accounts SET event_sequence = event_sequence + added FROM new WHERE id = account_id
    RETURNING account_id, list, event_sequence - added AS last_sequence
  )
  INSERT INTO events (account_id, sequence, id, type, products, data, created_at)
  SELECT account_id, last_sequence + n, gen_random_uuid(),
    event ->> 'type', ARRAY(SELECT jsonb_array_elements_text(event -> 'products')),
    (event -> 'data') || jsonb_build_object(
      'accountId', account_id,
      'user', (SELECT jsonb_build_object('id', id, 'userId', external_id, 'email', email) FROM users WHERE id = account_id),
      'org', (SELECT jsonb_build_object('id', id, 'name', name, 'slug', slug) FROM organisations WHERE id = account_id)),
    $2::timestamptz
  FROM numbered, jsonb_array_elements(list) WITH ORDINALITY AS events (event, n)`;

/** Stores events in the transaction that causes them, so that none is lost and none tells of what was rolled back. */
@Injectable()
export class Outbox {
  constructor(private readonly clock: Clock) {}

  append(tx: Transaction, accountId: string, ...events: NewEvent[]): Promise<void> {
    return this.appendAll(
      tx,
      events.map((event) => ({ accountId, event })),
    );
  }

  /** With several accounts, the transaction must hold their locks already. */
  async appendAll(tx: Transaction, events: AccountEvent[]): Promise<void> {
    if (events.length === 0) return;
    const { text, values } = this.statementFor(events);
    await tx.$executeRawUnsafe(text, ...values);
  }

  /** For an event that is about no account. `sequence` must rise with each of those. */
  async appendGeneral(tx: Transaction, sequence: number, { type, data }: NewEvent): Promise<void> {
    await tx.event.createMany({
      data: {
        accountId: NO_ACCOUNT,
        sequence,
        id: randomUUID(),
        type,
        products: [],
        createdAt: this.clock.now(),
        data: { ...data, accountId: null, user: null, org: null },
      },
    });
  }

  /** For a transaction that is not Prisma's. */
  statementFor(events: AccountEvent[]): { text: string; values: string[] } {
    return {
      text: APPEND_SQL,
      values: [JSON.stringify(events), this.clock.now().toISOString()],
    };
  }
}
