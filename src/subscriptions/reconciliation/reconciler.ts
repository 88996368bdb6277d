import { Injectable } from '@nestjs/common';
import { CustomerSync } from '../../accounts/customers/customer-sync.js';
import { Customers } from '../../accounts/customers/customers.js';
import { ScheduledSyncs } from '../../accounts/customers/scheduled-syncs.js';
import type { PlanVersion } from '../../catalog/catalog.js';
import { Catalogs } from '../../catalog/catalogs.js';
import { PlanPrices } from '../../catalog/prices/plan-prices.js';
import { BULK_REQUESTS_PER_SECOND, ChangeFeed } from '../../payments/change-feed.js';
import type { ProviderEvent } from '../../payments/payment-provider.js';
import type { CurrentItem, SubscriptionState } from '../../payments/subscription-provider.js';
import { Clock, DAY_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { messageOf } from '../../platform/errors.js';
import { withoutSecrets } from '../../platform/logger.js';
import { Pacer } from '../../platform/pacer.js';
import type { Planned } from '../sync/from-provider.js';
import { ENDED_STATUSES, isSameTime, type Subscription } from '../subscription.js';

/** How long Stripe keeps its events. */
export const EVENT_LIFE_MS = 30 * DAY_MS;
/** About what one account's sync takes. */
const REQUESTS_PER_SYNC = 6;
/** It keeps a step to a few seconds, so that a worker can stop between two. */
const MOST_SYNCS_PER_STEP = 10;

export class Findings {
  subscriptions = 0;
  missedEvents = 0;
  /** The ids of the accounts. */
  readonly synced: string[] = [];
  readonly failed: { accountId: string; message: string }[] = [];
  /** Live subscriptions to a plan, whose customers belong to no account. */
  readonly unknown: { subscriptionId: string; customerId: string }[] = [];
}

/** Compares Stripe with the hub, and syncs each account that differs or has missed an event. */
@Injectable()
export class Reconciler {
  private readonly pacer: Pacer;

  constructor(
    private readonly database: Database,
    private readonly feed: ChangeFeed,
    private readonly customers: Customers,
    private readonly sync: CustomerSync,
    private readonly syncs: ScheduledSyncs,
    private readonly prices: PlanPrices,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
  ) {
    this.pacer = new Pacer(BULK_REQUESTS_PER_SECOND, clock);
  }

  async runWhole(): Promise<Findings> {
    const findings = new Findings();
    const since = this.clock.after(-EVENT_LIFE_MS);
    let cursor: string | null = null;
    do cursor = await this.step(since, cursor, findings);
    while (cursor);
    return findings;
  }

  /** Gives the cursor of the next step, or null after the last. */
  async step(since: Date, cursor: string | null, findings: Findings): Promise<string | null> {
    await this.pacer.spend(1);
    const { entries, nextCursor } = await this.feed.read(since, cursor);
    const ids = entries.flatMap(({ event }) => event?.id ?? []);
    const inbox = await this.database.prisma.stripeEvent.findMany({ where: { id: { in: ids } }, select: { id: true } });
    const arrived = new Set(inbox.map(({ id }) => id));
    // A sync after the page was read covers all of that account's entries on it.
    const outcomes = new Map<string, boolean>();
    for (const entry of entries.filter(({ event }) => !event || !arrived.has(event.id))) {
      if (!entry.customerId) {
        // A refund names only its payment, which the inbox knows how to trace.
        if (entry.event) await this.admit(entry.event, false, findings);
        continue;
      }
      const accountId = await this.accountToSync(entry.customerId, entry.subscription, findings);
      if (!accountId) continue;
      const isSynced = outcomes.get(accountId) ?? (await this.repair(accountId, findings));
      outcomes.set(accountId, isSynced);
      if (entry.event) await this.admit(entry.event, isSynced, findings);
      if (outcomes.size >= MOST_SYNCS_PER_STEP) return entry.cursor;
    }
    return nextCursor;
  }

  /** Enters a missed event in the inbox, so that the next round does not miss it again. */
  private async admit(event: ProviderEvent, isSynced: boolean, findings: Findings): Promise<void> {
    findings.missedEvents++;
    const receivedAt = this.clock.now();
    const progress = isSynced ? { status: 'synced' } : { status: 'pending', dueAt: receivedAt };
    await this.database.prisma.stripeEvent.createMany({
      data: { ...event, receivedAt, ...progress },
      skipDuplicates: true,
    });
  }

  private async accountToSync(
    customerId: string,
    state: SubscriptionState | undefined,
    findings: Findings,
  ): Promise<string | null> {
    if (!state) return this.customers.accountOf(customerId);
    findings.subscriptions++;
    const stored = await this.database.prisma.subscription.findUnique({ where: { stripeId: state.id } });
    if ([state, stored ?? state].every(({ status }) => ENDED_STATUSES.includes(status))) return null;
    if (stored) {
      await this.catalogs.loadVersions([stored.planVersionId]);
      const current = await this.plannedItemOf(state, this.catalogs.version(stored.planVersionId));
      return differs(stored, state, current) ? stored.accountId : null;
    }
    if (!(await this.plannedItemOf(state))) return null;
    const accountId = await this.customers.accountOf(customerId);
    if (!accountId) findings.unknown.push({ subscriptionId: state.id, customerId });
    return accountId;
  }

  private async plannedItemOf(
    { items }: SubscriptionState,
    held?: PlanVersion,
  ): Promise<Planned<CurrentItem> | undefined> {
    for (const item of items) {
      const plan = await this.prices.planOf(item.priceId, item.productId, held);
      if (plan) return { item, plan };
    }
    return undefined;
  }

  private async repair(accountId: string, findings: Findings): Promise<boolean> {
    await this.pacer.spend(REQUESTS_PER_SYNC);
    try {
      await this.sync.run(accountId);
    } catch (error) {
      findings.failed.push({ accountId, message: withoutSecrets(messageOf(error)) });
      await this.syncs.request(this.database.prisma, accountId);
      return false;
    }
    if (!findings.synced.includes(accountId)) findings.synced.push(accountId);
    return true;
  }
}

function differs(stored: Subscription, state: SubscriptionState, current: Planned<CurrentItem> | undefined): boolean {
  if (stored.isSurplus || stored.status !== state.status || stored.paymentMethodId !== state.paymentMethodId)
    return true;
  if (!isSameTime(stored.endsAt, state.endsAt) || !isSameTime(stored.trialEnd, state.trialEnd)) return true;
  if (stored.nextAt && !state.scheduleId) return true;
  if (!current) return false;
  const { plan, item } = current;
  // A paused subscription keeps the end of the term that was paid for.
  const isSameTerm = state.status === 'paused' || isSameTime(stored.termEnd, item.periodEnd);
  return (
    !isSameTerm || stored.planVersionId !== plan.id || stored.seats !== item.seats || stored.interval !== item.interval
  );
}
