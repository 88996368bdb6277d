import { createHmac, randomInt } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Clock, HOUR_MS, MINUTE_MS } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { RowQueues } from '../platform/jobs/row-queues.js';
import { Logger } from '../platform/logger.js';
import { readFaults } from './control/faults.js';
import { SandboxConnection } from './sandbox-connection.js';
import { DELIVERIES_TABLE } from './sandbox-store.js';

const TIMEOUT_MS = 10_000;
const LONGEST_SHUFFLE_MS = 40;
/** About three days in all, as at Stripe. */
const RETRY_DELAYS_MS = [0, 5000, MINUTE_MS, ...[1, 3, 8, 12, 24, 24].map((hours) => hours * HOUR_MS)];

/** Posts the sandbox's events to the hub as Stripe would: signed, over HTTP, and until they are acknowledged. */
@Injectable()
export class WebhookSender {
  constructor(
    private readonly database: Database,
    private readonly connection: SandboxConnection,
    private readonly clock: Clock,
    private readonly logger: Logger,
    queues: RowQueues,
  ) {
    queues.register({ table: DELIVERIES_TABLE, concurrency: 8, handle: (id) => this.deliver(id) });
  }

  private async deliver(id: string): Promise<void> {
    const { prisma } = this.database;
    const delivery = await prisma.sandboxDelivery.findUnique({ where: { id } });
    if (!delivery) return;
    const event = await prisma.sandboxObject.findUniqueOrThrow({ where: { id: delivery.eventId } });
    if ((await readFaults(prisma)).webhooks === 'shuffle') await pause(randomInt(LONGEST_SHUFFLE_MS));
    try {
      await this.post(JSON.stringify(event.data, null, 2));
    } catch (err) {
      const delayMs = RETRY_DELAYS_MS[delivery.attempts];
      this.logger.warn('The sandbox cannot deliver a webhook', { eventId: event.id, retryInMs: delayMs, err });
      if (delayMs !== undefined) {
        const data = { attempts: delivery.attempts + 1, dueAt: this.clock.after(delayMs) };
        await prisma.sandboxDelivery.updateMany({ where: { id }, data });
        return;
      }
    }
    await prisma.sandboxDelivery.deleteMany({ where: { id } });
  }

  private async post(body: string): Promise<void> {
    const signedAt = Math.floor(Date.now() / 1000);
    const signature = createHmac('sha256', this.connection.signingSecret).update(`${signedAt}.${body}`).digest('hex');
    const response = await fetch(`${this.connection.apiUrl}/webhooks/stripe`, {
      method: 'POST',
      headers: {
        'content-type': 'application/json; charset=utf-8',
        'stripe-signature': `t=${signedAt},v1=${signature}`,
      },
      body,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    await response.arrayBuffer();
    if (!response.ok) throw new Error(`The hub answered ${response.status}`);
  }
}
