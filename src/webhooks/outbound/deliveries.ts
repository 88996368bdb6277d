import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { envelopeOf, testEnvelope, type Envelope } from '../../events/envelope.js';
import { passes, whereOf } from '../../events/event-filter.js';
import { EventRelay } from '../../events/event-relay.js';
import type { EventType } from '../../events/event-types.js';
import type { Event, Prisma, WebhookEndpoint } from '../../generated/prisma/client.js';
import { Clock } from '../../platform/clock.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { notFound, Refusal } from '../../platform/errors.js';
import { readPage, type Page } from '../../platform/http/paging.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { presentDelivery, type DeliveryAnswer, type DeliveryQuery, type ReplayAnswer } from './deliveries.dto.js';
import { Endpoints } from './endpoints.js';

export const DELIVERY_TABLE = 'webhook_deliveries';
const REPLAYED_AT_ONCE = 500;
const WITH_ATTEMPTS = { attempts: { orderBy: { position: 'asc' } } } as const;

/** Decides what is sent where. `DeliveryWorker` sends it. */
@Injectable()
export class Deliveries {
  constructor(
    private readonly database: Database,
    private readonly endpoints: Endpoints,
    private readonly queues: RowQueues,
    private readonly clock: Clock,
    relay: EventRelay,
  ) {
    relay.subscribe((tx, events) => this.fanOut(tx, events));
  }

  async list(endpointId: string, query: DeliveryQuery): Promise<Page<DeliveryAnswer>> {
    await this.endpoints.find(endpointId);
    return readPage(
      query,
      (position, take) =>
        this.database.prisma.webhookDelivery.findMany({
          where: { endpointId, position, status: query.status },
          include: WITH_ATTEMPTS,
          orderBy: { position: 'desc' },
          take,
        }),
      (delivery) => delivery.position,
      presentDelivery,
    );
  }

  /** It passes the endpoint's filters, whatever they are. */
  async test(endpointId: string, type: EventType = 'webhook.test'): Promise<DeliveryAnswer> {
    const data = this.newDelivery(endpointId, testEnvelope(type, this.clock.now()));
    return presentDelivery(
      await this.queue(endpointId, (tx) => tx.webhookDelivery.create({ data, include: WITH_ATTEMPTS })),
    );
  }

  /** One more attempt now. If it fails, the delivery goes on with what is left of its schedule. */
  async retry(id: string): Promise<DeliveryAnswer> {
    const delivery = await this.database.prisma.webhookDelivery.findUnique({ where: { id } });
    if (!delivery) throw notFound('delivery');
    const change = { where: { id }, data: { status: 'pending', dueAt: this.clock.now() }, include: WITH_ATTEMPTS };
    return presentDelivery(await this.queue(delivery.endpointId, (tx) => tx.webhookDelivery.update(change)));
  }

  /** Sends every event since a time that the endpoint's filters pass, whether or not it was sent before. */
  async replay(endpointId: string, since: Date): Promise<ReplayAnswer> {
    let queued = 0;
    for (let after = 0n; ;) {
      const events = await this.queue(endpointId, async (tx, endpoint) => {
        const page = await tx.event.findMany({
          where: { ...whereOf(endpoint), createdAt: { gte: since }, position: { gt: after } },
          orderBy: { position: 'asc' },
          take: REPLAYED_AT_ONCE,
        });
        await tx.webhookDelivery.updateMany({
          where: { endpointId, eventId: { in: page.map(({ id }) => id) } },
          data: { status: 'pending', failures: 0, dueAt: this.clock.now() },
        });
        const data = page.map((event) => this.newDelivery(endpointId, envelopeOf(event)));
        await tx.webhookDelivery.createMany({ data, skipDuplicates: true });
        return page;
      });
      queued += events.length;
      const last = events[REPLAYED_AT_ONCE - 1];
      if (!last) return { queued };
      after = last.position;
    }
  }

  private async fanOut(tx: Transaction, events: Event[]): Promise<void> {
    // Keeps an endpoint from being deleted between being read here and getting its deliveries.
    const enabled = await tx.$executeRaw`SELECT FROM webhook_endpoints WHERE disabled_at IS NULL FOR KEY SHARE`;
    if (enabled === 0) return;
    for (const endpoint of await tx.webhookEndpoint.findMany({ where: { disabledAt: null } })) {
      const data = events
        .filter((event) => event.position > endpoint.afterEvent && passes(endpoint, event))
        .map((event) => this.newDelivery(endpoint.id, envelopeOf(event)));
      if (data.length > 0) await tx.webhookDelivery.createMany({ data, skipDuplicates: true });
    }
  }

  private async queue<Result>(
    endpointId: string,
    write: (tx: Transaction, endpoint: WebhookEndpoint) => Promise<Result>,
  ): Promise<Result> {
    const result = await this.endpoints.locked(endpointId, (tx, endpoint) => {
      if (endpoint.disabledAt) throw new Refusal('conflict', 'The endpoint is disabled. Enable it first.');
      return write(tx, endpoint);
    });
    this.queues.queueDue(DELIVERY_TABLE);
    return result;
  }

  private newDelivery(endpointId: string, envelope: Envelope): Prisma.WebhookDeliveryCreateManyInput {
    const now = this.clock.now();
    const message = { eventId: envelope.id, type: envelope.type, body: JSON.stringify(envelope) };
    return { id: randomUUID(), endpointId, ...message, status: 'pending', createdAt: now, dueAt: now };
  }
}
