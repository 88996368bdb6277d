import { createHmac, randomInt } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Clock, HOUR_MS, MINUTE_MS } from '../platform/clock.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { DueWork } from '../platform/jobs/due-work.js';
import { Logger } from '../platform/logger.js';
import { readFaults } from './control/faults.js';
import { SandboxConnection } from './sandbox-connection.js';
import type { StripeObject } from './stripe-object.js';

interface Delivery {
  id: string;
  attempts: number;
  event: StripeObject;
}

const MOST_AT_ONCE = 20;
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
    dueWork: DueWork,
  ) {
    dueWork.register({
      name: 'sandbox_deliveries',
      dueAtSql: 'SELECT min(due_at) FROM sandbox_deliveries',
      runDue: (now) => this.database.transaction((tx) => this.sendDue(tx, now)),
    });
  }

  /** The rows stay locked while they are sent, so workers take turns, and one that dies leaves them due. */
  private async sendDue(tx: Transaction, now: Date): Promise<void> {
    const due = await tx.$queryRaw<Delivery[]>`
      SELECT delivery.id, attempts, event.data AS event
      FROM sandbox_deliveries delivery JOIN sandbox_objects event ON event.id = event_id
      WHERE delivery.due_at <= ${now} ORDER BY delivery.due_at LIMIT ${MOST_AT_ONCE} FOR UPDATE OF delivery`;
    const isShuffled = (await readFaults(tx)).webhooks === 'shuffle';
    const retryTimes = await Promise.all(due.map((delivery) => this.send(delivery, isShuffled)));
    for (const [index, { id, attempts }] of due.entries()) {
      const dueAt = retryTimes[index];
      if (dueAt) await tx.sandboxDelivery.update({ where: { id }, data: { attempts: attempts + 1, dueAt } });
    }
    const finished = due.flatMap(({ id }, index) => (retryTimes[index] ? [] : id));
    await tx.sandboxDelivery.deleteMany({ where: { id: { in: finished } } });
  }

  /** Gives the time of the next attempt, if there is to be one. */
  private async send({ attempts, event }: Delivery, isShuffled: boolean): Promise<Date | undefined> {
    if (isShuffled) await pause(randomInt(LONGEST_SHUFFLE_MS));
    try {
      await this.post(JSON.stringify(event, null, 2));
      return undefined;
    } catch (err) {
      const delayMs = RETRY_DELAYS_MS[attempts];
      this.logger.warn('The sandbox cannot deliver a webhook', { eventId: event.id, retryInMs: delayMs, err });
      return delayMs === undefined ? undefined : this.clock.after(delayMs);
    }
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
