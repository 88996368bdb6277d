import { Injectable } from '@nestjs/common';
import { isoTime, isoTimeOrNull } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { isUuid } from '../../platform/http/fields.js';
import { DEFAULT_PAGE_SIZE, timeCursorOf, type Page } from '../../platform/http/paging.js';
import { fromMicros } from '../../platform/money/micros.js';
import { literally } from '../../platform/text.js';
import { ENDED_STATUSES, statusOf } from '../../subscriptions/subscription.js';
import { LIVE } from '../../subscriptions/versions/subscribers.js';
import type { AccountQuery, AccountSummary } from './accounts.dto.js';

const OWNERS = {
  user: {
    select: `SELECT id, 'user' AS kind, coalesce(email, external_id) AS name, erased_at AS closed_at, created_at FROM users`,
    // Emails are stored in this form, and names as they were written.
    spelling: (search: string) => search.normalize('NFKC').toLowerCase(),
    matches: (part: string) => `email LIKE ${part}`,
  },
  org: {
    select: `SELECT id, 'org' AS kind, name, deleted_at AS closed_at, created_at FROM organisations`,
    spelling: (search: string) => search,
    matches: (part: string) => `name ILIKE ${part} OR slug ILIKE ${part}`,
  },
};

interface Row extends Pick<AccountSummary, 'id' | 'kind' | 'name'> {
  closed_at: Date | null;
  created_at: Date;
  balance_micros: string;
}

/** Users' and organisations' accounts in one list. */
@Injectable()
export class AccountSearch {
  constructor(private readonly database: Database) {}

  async list({ limit = DEFAULT_PAGE_SIZE, ...query }: AccountQuery): Promise<Page<AccountSummary>> {
    const rows = await this.find(query, limit + 1);
    const shown = rows.slice(0, limit);
    const held = await this.database.prisma.subscription.findMany({
      where: { ...LIVE, accountId: { in: shown.map(({ id }) => id) } },
      include: { planVersion: { select: { plan: true, version: true } } },
      orderBy: { position: 'desc' },
    });
    const data = shown.map(({ id, kind, name, ...row }) => ({
      id,
      kind,
      name,
      closedAt: isoTimeOrNull(row.closed_at),
      createdAt: isoTime(row.created_at),
      balance: fromMicros(BigInt(row.balance_micros)),
      plans: held
        .filter(({ accountId }) => accountId === id)
        .map((one) => ({ plan: one.planVersion.plan, planVersion: one.planVersion.version, status: statusOf(one) })),
    }));
    const last = rows.length > limit ? shown.at(-1) : undefined;
    return { data, nextCursor: last ? timeCursorOf(last.created_at, last.id) : null };
  }

  private async find({ search, kind, plan, planVersion, cursor }: AccountQuery, take: number): Promise<Row[]> {
    const values: unknown[] = [];
    const bind = (value: unknown): string => `$${values.push(value)}`;
    const conditions = ['true'];
    if (cursor) conditions.push(`(created_at, id) < (${bind(cursor.at)}, ${bind(cursor.id)})`);
    if (plan !== undefined) {
      const versions = await this.database.prisma.planVersion.findMany({ where: { plan, version: planVersion } });
      conditions.push(`id IN (SELECT account_id FROM subscriptions WHERE NOT is_surplus
        AND plan_version_id = ANY (${bind(versions.map(({ id }) => id))}) AND status <> ALL (${bind(ENDED_STATUSES)}))`);
    }
    const id = search ? bind(await this.idNamedBy(search)) : undefined;
    const lists = (kind ? [OWNERS[kind]] : Object.values(OWNERS)).map(({ select, spelling, matches }) => {
      const part = search && bind(`%${literally(spelling(search))}%`);
      const match = part ? `id = ${id} OR ${matches(part)}` : 'true';
      return `(${select} WHERE ${conditions.join(' AND ')} AND (${match}) ORDER BY created_at DESC, id DESC LIMIT ${take})`;
    });
    const sql = `
      SELECT owners.*, (SELECT balance_micros FROM accounts WHERE id = owners.id)
      FROM (${lists.join(' UNION ALL ')}) owners ORDER BY created_at DESC, id DESC LIMIT ${take}`;
    return (await this.database.pool.query<Row>(sql, values)).rows;
  }

  private async idNamedBy(search: string): Promise<string | null> {
    const { stripeCustomer, user } = this.database.prisma;
    const signedIn = await user.findUnique({ where: { externalId: search } });
    const customer = await stripeCustomer.findUnique({ where: { customerId: search } });
    return signedIn?.id ?? customer?.accountId ?? (isUuid(search) ? search : null);
  }
}
