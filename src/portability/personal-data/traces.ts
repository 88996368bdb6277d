// Where a person's details lie outside their own row, and the statements that remove them.
import { randomUUID } from 'node:crypto';
import { Prisma, type Erasure } from '../../generated/prisma/client.js';

const ERASED = '[erased]';

/** A PostgreSQL pattern for the addresses as text, HTML and URLs spell them, and never as a part of a longer one. */
function patternFor(addresses: string[]): string {
  const spellings = addresses.flatMap((one) => [one, encodeURIComponent(one), one.replaceAll("'", '&#39;')]);
  const choices = [...new Set(spellings)].map((one) => one.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|');
  return String.raw`(?:(?<![\w.+-])|(?<=\\[nrt])|(?<=%[0-9a-f]{2}))(?:${choices})(?![\w-]|\.\w)`;
}

/** Free text in which anyone may have typed an address, by table. */
const FREE_TEXT = {
  webhook_deliveries: ['body'],
  webhook_attempts: ['response', 'error'],
  mails: ['subject', 'text', 'html', 'last_error'],
  audit_entries: ['input', 'actor_name'],
  organisations: ['name'],
};

/**
 * Each can run again. Events come before what is made from them, so that a relay that is under way is caught. What is
 * newer than the erasure belongs to whoever has the address now.
 */
export function traceRemovals({ id, addresses, externalIds, createdAt }: Erasure, orgIds: string[]): Prisma.Sql[] {
  const accounts = Prisma.sql`account_id = ANY (${[id, ...orgIds]}::uuid[])`;
  const theirs = Prisma.sql`${accounts} AND (account_id = ${id}::uuid OR user_id = ${id}::uuid)`;
  const aboutThem = Prisma.sql`${accounts} AND (account_id = ${id}::uuid OR data -> 'member' ->> 'id' = ${id})`;
  const nobody = Prisma.sql`'{"email": null, "userId": null}'::jsonb`;
  const blanked = (key: string): Prisma.Sql => Prisma.sql`
    UPDATE events SET data = jsonb_set(data, ARRAY[${key}::text], (data -> ${key}::text) || ${nobody})
    WHERE ${aboutThem} AND jsonb_typeof(data -> ${key}::text) = 'object'
      AND (data -> ${key}::text) ?| ARRAY['email', 'userId']`;
  const pattern = patternFor(addresses);
  const searched = (table: string, column: string, type = 'text'): Prisma.Sql[] => {
    const [name, value] = [Prisma.raw(column), Prisma.raw(`${column}::text`)];
    // A delivery and a mail are made a moment after their event.
    const isOldEnough =
      table === 'webhook_deliveries'
        ? Prisma.sql`(created_at <= ${createdAt} OR event_id IN (SELECT id FROM events WHERE created_at <= ${createdAt}))`
        : Prisma.sql`created_at <= ${createdAt}`;
    const statement = Prisma.sql`
      UPDATE ${Prisma.raw(table)} SET ${name} = regexp_replace(${value}, ${pattern}, ${ERASED}, 'gi')::${Prisma.raw(type)}
      WHERE ${isOldEnough} AND ${value} ~* ${pattern}`;
    return addresses.length > 0 ? [statement] : [];
  };
  const salt = randomUUID();
  const rekeyed = (table: string, key = Prisma.raw('idempotency_key')): Prisma.Sql => Prisma.sql`
    UPDATE ${Prisma.raw(table)} SET ${key} = encode(sha256(convert_to(${salt} || ${key}, 'UTF8')), 'hex')
    WHERE account_id = ${id}::uuid AND EXISTS (
      SELECT FROM unnest(${addresses}::text[]) AS address WHERE strpos(lower(${key}), address) > 0)`;
  return [
    ...['user', 'previous', 'member'].map(blanked),
    ...searched('events', 'data', 'jsonb'),
    Prisma.sql`
      WITH rewritten AS (
        UPDATE webhook_deliveries SET body = jsonb_set(body::jsonb, '{data}', data)::text
        FROM events WHERE events.id = event_id AND ${aboutThem} RETURNING webhook_deliveries.id
      )
      UPDATE webhook_attempts SET response = NULL WHERE delivery_id IN (SELECT id FROM rewritten)`,
    Prisma.sql`DELETE FROM mails WHERE recipient = ANY (${addresses}::text[]) AND created_at <= ${createdAt}`,
    Prisma.sql`UPDATE usage_events SET metadata = NULL WHERE ${theirs} AND metadata IS NOT NULL`,
    // Together and alike, because pruning finds a receipt and a hold by their report's key.
    Prisma.sql`
      WITH reports AS (${rekeyed('usage_events')}), held AS (${rekeyed('holds', Prisma.raw('settlement_key'))})
      ${rekeyed('usage_receipts')}`,
    ...['checkouts', 'subscription_requests'].map((table) => rekeyed(table)),
    Prisma.sql`
      UPDATE checkouts SET return_url = substring(return_url FROM '^[^/]*//[^/?#]*'), cancel_url = NULL
      WHERE ${theirs} AND (account_id = ${id}::uuid OR status <> 'creating')`,
    // A batch that met a fault keeps its request for the operator.
    ...addresses.map(
      (address) => Prisma.sql`
        UPDATE usage_batches SET request = NULL
        WHERE results IS NOT NULL AND received_at <= ${createdAt} AND strpos(lower(request), ${address}) > 0`,
    ),
    Prisma.sql`UPDATE audit_entries SET actor_name = ${ERASED} WHERE actor_id = ${id}::uuid`,
    Prisma.sql`
      UPDATE audit_entries
      SET input = regexp_replace(input, ${String.raw`"(userEmail|userId|email)":"([^"\\]|\\.)*"`}, ${`"\\1":"${ERASED}"`}, 'g')
      WHERE account_id = ${id}::uuid OR target_id = ${id}`,
    ...externalIds.map((externalId) => {
      const named = `"userId":${JSON.stringify(externalId)}`;
      return Prisma.sql`
        UPDATE audit_entries SET input = replace(input, ${named}, ${`"userId":"${ERASED}"`})
        WHERE strpos(input, ${named}) > 0 AND created_at <= ${createdAt}`;
    }),
    ...Object.entries(FREE_TEXT).flatMap(([table, columns]) => columns.flatMap((column) => searched(table, column))),
  ];
}
