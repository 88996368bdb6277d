import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Gauge, Registry } from 'prom-client';
import { PATIENCE_MS } from '../platform/batcher.js';
import { Clock, DAY_MS, SECOND_MS } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { DueWork } from '../platform/jobs/due-work.js';
import { Logger } from '../platform/logger.js';

/** Nobody can mend an old mail, so it must leave the count by itself. A Stripe event counts until it is retried. */
const RECENT_MS = 7 * DAY_MS;

// Each count reads a partial index that holds only what it counts.
const FAILURES_SQL = `
  SELECT
    (SELECT count(*) FROM stripe_events WHERE status = 'pending' AND failures > 0)::integer AS "retryingEvents",
    (SELECT count(*) FROM stripe_events WHERE status = 'failed')::integer AS "abandonedEvents",
    (SELECT count(*) FROM webhook_deliveries WHERE status = 'pending' AND failures > 0)::integer AS "retryingDeliveries",
    (SELECT count(*) FROM webhook_deliveries WHERE status = 'failed' AND created_at >= $1)::integer AS "abandonedDeliveries",
    (SELECT count(*) FROM mails WHERE status = 'pending' AND failures > 0)::integer AS "retryingMails",
    (SELECT count(*) FROM mails WHERE status = 'failed' AND created_at >= $1)::integer AS "abandonedMails",
    (SELECT count(*) FROM webhook_endpoints WHERE disabled_reason IN ('gone', 'failing'))::integer AS "lostEndpoints"`;

type Subject = 'Events' | 'Deliveries' | 'Mails';
type Failures = Record<`${'retrying' | 'abandoned'}${Subject}` | 'lostEndpoints', number>;

interface Figures {
  dueTimes: Map<string, Date | null>;
  failures: Failures;
}

const FAILURE_GAUGES: [Subject, name: string, help: string][] = [
  ['Events', 'billing_hub_failed_stripe_events', 'Stripe events that wait for another attempt, or were given up.'],
  ['Deliveries', 'billing_hub_failed_deliveries', 'Webhooks that wait for another attempt, or were lately given up.'],
  ['Mails', 'billing_hub_failed_mails', 'Mails that wait for another attempt, or were lately given up.'],
];

/** The figures that are read from the database at a scrape, and so are the same on every process. */
@Injectable()
export class StoredMetrics {
  constructor(
    private readonly database: Database,
    private readonly dueWork: DueWork,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** A registry of its own each time, so that a figure which cannot be read is absent, and not stale. */
  async collect(): Promise<Registry> {
    const figures = await Promise.race([this.read(), pause(PATIENCE_MS, undefined, { ref: false })]);
    const registry = new Registry();
    const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
      new Gauge({ name, help, labelNames, registers: [registry] });

    gauge('billing_hub_database_up', 'Whether PostgreSQL answered this scrape.').set(figures ? 1 : 0);
    if (!figures) return registry;
    const { dueTimes, failures } = figures;
    const nowMs = this.clock.nowMs();
    const lag = gauge('billing_hub_queue_lag_seconds', 'How long the oldest unfinished work has been due.', 'kind');
    for (const [kind, dueAt] of dueTimes)
      lag.set({ kind }, Math.max(0, nowMs - (dueAt?.getTime() ?? nowMs)) / SECOND_MS);
    for (const [subject, name, help] of FAILURE_GAUGES) {
      const failed = gauge(name, help, 'state');
      for (const state of ['retrying', 'abandoned'] as const) failed.set({ state }, failures[`${state}${subject}`]);
    }
    gauge('billing_hub_failed_endpoints', 'Webhook endpoints that the hub has disabled.').set(failures.lostEndpoints);
    return registry;
  }

  private async read(): Promise<Figures | undefined> {
    try {
      const dueTimes = await this.dueWork.dueTimesByName();
      const { rows } = await this.database.pool.query<Failures>(FAILURES_SQL, [this.clock.after(-RECENT_MS)]);
      return rows[0] && { dueTimes, failures: rows[0] };
    } catch (err) {
      this.logger.warn('Cannot read the metrics that come from the database', { err });
      return undefined;
    }
  }
}
