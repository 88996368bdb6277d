import { Injectable } from '@nestjs/common';
import type { WebhookDelivery, WebhookEndpoint } from '../../generated/prisma/client.js';
import { Clock, DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../platform/clock.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { Refusal } from '../../platform/errors.js';
import { RowQueues } from '../../platform/jobs/row-queues.js';
import { Logger } from '../../platform/logger.js';
import { DELIVERY_TABLE } from './deliveries.js';
import { signingSecrets } from './endpoint-secrets.js';
import { Endpoints } from './endpoints.js';
import { signedPost, type PostResult } from './signed-post.js';

const RETRY_DELAYS_MS = [
  5 * SECOND_MS,
  ...[1, 5, 30].map((minutes) => minutes * MINUTE_MS),
  ...[2, 5, 10, 24, 24].map((hours) => hours * HOUR_MS),
];
const WHOLE_SCHEDULE_MS = RETRY_DELAYS_MS.reduce((sum, delayMs) => sum + delayMs);
const LONGEST_RETRY_AFTER_MS = DAY_MS;

@Injectable()
export class DeliveryWorker {
  constructor(
    private readonly database: Database,
    private readonly endpoints: Endpoints,
    private readonly clock: Clock,
    private readonly logger: Logger,
    queues: RowQueues,
  ) {
    queues.register({
      table: DELIVERY_TABLE,
      concurrency: 200,
      lanes: { table: 'webhook_endpoints', column: 'endpoint_id', concurrency: 4 },
      handle: (id) => this.deliver(id),
    });
  }

  private async deliver(id: string): Promise<void> {
    const { webhookDelivery: table } = this.database.prisma;
    const delivery = await table.findUnique({ where: { id }, include: { endpoint: true } });
    if (!delivery?.dueAt) return;
    const { endpoint, eventId, body } = delivery;
    if (endpoint.disabledAt) {
      await table.updateMany({ where: { id }, data: { status: 'failed', dueAt: null } });
      return;
    }
    const message = { id: eventId, body, secrets: signingSecrets(endpoint, this.clock.nowMs()) };
    const result = await signedPost(endpoint.url, message, this.endpoints.policy);
    try {
      await this.endpoints.locked(endpoint.id, async (tx, current) => {
        await this.record(tx, delivery, result);
        // What the old address answered says nothing about a new one.
        if (current.url === endpoint.url) await this.judge(tx, current, result);
      });
    } catch (error) {
      const wasDeleted = error instanceof Refusal && error.code === 'not_found';
      if (!wasDeleted) throw error;
    }
  }

  private async record(tx: Transaction, { id, failures, dueAt }: WebhookDelivery, result: PostResult): Promise<void> {
    const { retryAfterMs, ...attempt } = result;
    await tx.webhookAttempt.createMany({ data: { deliveryId: id, ...attempt, createdAt: this.clock.now() } });
    if (isSuccess(result)) {
      await tx.webhookDelivery.updateMany({ where: { id }, data: { status: 'succeeded', dueAt: null } });
      return;
    }
    const delayMs = RETRY_DELAYS_MS[failures];
    const next =
      delayMs === undefined
        ? { status: 'failed', dueAt: null }
        : { dueAt: this.clock.after(Math.max(delayMs, Math.min(retryAfterMs, LONGEST_RETRY_AFTER_MS))) };
    // If an operator has asked for another attempt meanwhile, that stands.
    await tx.webhookDelivery.updateMany({ where: { id, dueAt }, data: { ...next, failures: failures + 1 } });
  }

  private async judge(tx: Transaction, endpoint: WebhookEndpoint, result: PostResult): Promise<void> {
    const { id, disabledAt } = endpoint;
    const now = this.clock.now();
    const failingSince = isSuccess(result) ? null : (endpoint.failingSince ?? now);
    if (failingSince !== endpoint.failingSince)
      await tx.webhookEndpoint.updateMany({ where: { id }, data: { failingSince } });
    if (!failingSince || disabledAt) return;
    const hasFailedThroughout = now.getTime() - failingSince.getTime() >= WHOLE_SCHEDULE_MS;
    if (result.status !== 410 && !hasFailedThroughout) return;
    const reason = result.status === 410 ? 'gone' : 'failing';
    await this.endpoints.disable(tx, id, reason);
    this.logger.warn('A webhook endpoint was disabled', { endpointId: id, reason });
  }
}

function isSuccess({ status }: PostResult): boolean {
  return status !== null && status >= 200 && status < 300;
}
