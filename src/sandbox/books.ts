import type { Prisma } from '../generated/prisma/client.js';
import { USED_EVENT_TYPES } from '../payments/stripe/stripe-events.js';
import type { Transaction } from '../platform/database/database.js';
import { badRequest, noSuch } from './stripe-error.js';
import { newId, shown, type StripeObject } from './stripe-object.js';

const API_VERSION = '2026-12-16.endive';
const ID = /^[\w.-]{1,255}$/;
const MOST_AT_ONCE = 10_000;

/** A value, or any of several. */
export type Wanted = string | boolean | readonly string[] | undefined;

export interface Selection {
  customer?: string;
  created?: { gt?: number; gte?: number; lt?: number; lte?: number };
  /** Fields that must have these values. A name may be a path with dots. */
  having?: Record<string, Wanted>;
  /** The id of an object: only older ones, or only newer ones. */
  olderThan?: string;
  newerThan?: string;
}

/** The sandbox's objects within one transaction, at one moment of the billing clock. */
export class Books {
  /** The events of this transaction that the hub's endpoint asks for, in order. */
  readonly eventIds: string[] = [];

  constructor(
    readonly tx: Transaction,
    /** In seconds. */
    readonly now: number,
    readonly publicUrl: string,
  ) {}

  async find(id: string): Promise<StripeObject | undefined> {
    const row = ID.test(id) ? await this.tx.sandboxObject.findUnique({ where: { id } }) : null;
    return row?.data as StripeObject | undefined;
  }

  /** `param` names the request's parameter that held the id, unless the path did. */
  async get<Found extends StripeObject>(type: Found['object'], id: string, param?: string): Promise<Found> {
    const found = await this.find(id);
    if (found?.object !== type || found.deleted) throw noSuch(type, id, param);
    return found as Found;
  }

  /** For the objects that outlive another, as an invoice does its customer. */
  async getEvenIfDeleted<Found extends StripeObject>(type: Found['object'], id: string): Promise<Found> {
    const found = await this.find(id);
    if (found?.object !== type) throw noSuch(type, id);
    return found as Found;
  }

  /** The nearest to the selection's bound come first, and without a bound the newest. */
  async select(type: string, selection: Selection, take: number): Promise<StripeObject[]> {
    const { customer, created, having = {}, olderThan, newerThan } = selection;
    const rows = await this.tx.sandboxObject.findMany({
      where: {
        type,
        customer,
        created,
        position: {
          lt: await this.positionOf(olderThan, type, 'starting_after'),
          gt: await this.positionOf(newerThan, type, 'ending_before'),
        },
        AND: Object.entries(having).flatMap(([path, wanted]) =>
          wanted === undefined
            ? []
            : { OR: [wanted].flat().map((equals) => ({ data: { path: path.split('.'), equals } })) },
        ),
      },
      orderBy: { position: newerThan ? 'asc' : 'desc' },
      take,
    });
    return rows.map((row) => row.data as StripeObject);
  }

  /** Oldest first. */
  async all<Found extends StripeObject>(type: Found['object'], selection: Selection): Promise<Found[]> {
    return (await this.select(type, selection, MOST_AT_ONCE)).reverse() as Found[];
  }

  /** Checks an id that the caller chose. Objects of all types share one space of ids. */
  async requireFree(id: string): Promise<string> {
    if (!ID.test(id)) throw badRequest('An id can have only letters, digits, dots, hyphens and underscores.', 'id');
    const found = await this.find(id);
    if (!found || found.deleted) return id;
    throw badRequest(`A ${found.object} with this id already exists.`, 'id', 'resource_already_exists');
  }

  /** Stores the object, and then an event of each given type about it. */
  async save<Saved extends StripeObject>(object: Saved, ...eventTypes: string[]): Promise<Saved> {
    const { id, created = this.now, customer = null, unseen } = object;
    const row = {
      // Under another type, a deleted object leaves the lists and can still be fetched.
      type: object.deleted ? `deleted_${object.object}` : object.object,
      customer,
      data: object as Prisma.InputJsonObject,
      dueAt: unseen?.dueAt === undefined ? null : new Date(unseen.dueAt * 1000),
    };
    await this.tx.sandboxObject.upsert({ where: { id }, create: { id, created, ...row }, update: row });
    for (const type of eventTypes) await this.announce(type, object);
    return object;
  }

  async announce(type: string, about: StripeObject): Promise<void> {
    const event = await this.save({
      id: newId('evt'),
      object: 'event',
      api_version: API_VERSION,
      created: this.now,
      data: { object: JSON.parse(shown(about)) as object },
      livemode: false,
      pending_webhooks: 1,
      request: { id: null, idempotency_key: null },
      type,
    });
    if (USED_EVENT_TYPES.includes(type)) this.eventIds.push(event.id);
  }

  private async positionOf(id: string | undefined, type: string, param: string): Promise<bigint | undefined> {
    if (id === undefined) return undefined;
    const row = await this.tx.sandboxObject.findUnique({ where: { id }, select: { position: true } });
    if (!row) throw noSuch(type, id, param);
    return row.position;
  }
}
