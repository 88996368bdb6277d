import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Prisma } from '../generated/prisma/client.js';
import { Database } from '../platform/database/database.js';
import { notFound } from '../platform/errors.js';
import { catalogKey, email, fields, optional, text, time, uuid } from '../platform/http/fields.js';
import { pageFields, readPage, type Page } from '../platform/http/paging.js';
import { envelopeOf, type Envelope } from './envelope.js';
import { eventPattern, whereOf } from './event-filter.js';

export const eventQuery = fields({
  type: optional(eventPattern).describe('A type, or a group such as `credits.*`.'),
  product: optional(catalogKey).describe('Only events of this product, and those that concern a whole account.'),
  accountId: optional(uuid),
  orgId: optional(uuid),
  userEmail: optional(email).describe("Only the events of this user's own account."),
  userId: optional(text(255)),
  from: optional(time).describe('Included.'),
  to: optional(time).describe('Excluded.'),
  ...pageFields,
});
export type EventQuery = z.output<typeof eventQuery>;

/** The operator's view of the outbox. */
@Injectable()
export class EventLog {
  constructor(private readonly database: Database) {}

  async list(query: EventQuery): Promise<Page<Envelope>> {
    const { type, product, accountId, orgId, from, to } = query;
    const filters: Prisma.EventWhereInput[] = [
      whereOf({ events: type ? [type] : [], products: product ? [product] : [] }),
      { accountId, createdAt: { gte: from, lt: to } },
      { accountId: orgId },
      { accountId: { in: await this.accountsOfUser(query) } },
    ];
    const { event } = this.database.prisma;
    return readPage(
      query,
      (position, take) => event.findMany({ where: { AND: filters, position }, orderBy: { position: 'desc' }, take }),
      (row) => row.position,
      envelopeOf,
    );
  }

  async find(id: string): Promise<Envelope> {
    const event = await this.database.prisma.event.findUnique({ where: { id } });
    if (!event) throw notFound('event');
    return envelopeOf(event);
  }

  /** A filter creates no user. */
  private async accountsOfUser({ userEmail, userId }: EventQuery): Promise<string[] | undefined> {
    if ((userEmail ?? userId) === undefined) return undefined;
    const users = await this.database.prisma.user.findMany({ where: { email: userEmail, externalId: userId } });
    return users.map(({ id }) => id);
  }
}
