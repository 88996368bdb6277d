import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AccountLocks } from '../../accounts/account-locks.js';
import { CustomerSync, type SyncedCustomer } from '../../accounts/customers/customer-sync.js';
import { ScheduledSyncs } from '../../accounts/customers/scheduled-syncs.js';
import type { PlanVersion } from '../../catalog/catalog.js';
import { Catalogs } from '../../catalog/catalogs.js';
import { PlanPrices } from '../../catalog/prices/plan-prices.js';
import { CustomerGone } from '../../payments/payment-provider.js';
import { SubscriptionProvider, type ItemState, type SubscriptionState } from '../../payments/subscription-provider.js';
import { Clock, DAY_MS, HOUR_MS, MINUTE_MS } from '../../platform/clock.js';
import type { Transaction } from '../../platform/database/database.js';
import { isUuid } from '../../platform/http/fields.js';
import { fieldsFrom, renewalOf, type Planned, type TracedState } from './from-provider.js';
import { overlapping } from '../overlap.js';
import { SubscriptionBook } from '../subscription-book.js';
import { earliest, ENDED_STATUSES, isLive, newSubscription, type Subscription } from '../subscription.js';
import { hasHadTrial } from '../trials.js';

/** A bank debit can take this long to arrive, and can be refunded only then. */
const SURPLUS_WATCH_MS = 30 * DAY_MS;
/** Stripe needs a moment after a term's end, and then an hour before it charges. */
const TURN_DELAY_MS = MINUTE_MS;
const UNSETTLED_RECHECK_MS = 2 * HOUR_MS;

/** The step of a customer's sync that makes the subscriptions match Stripe's. */
@Injectable()
export class SubscriptionSync {
  constructor(
    private readonly provider: SubscriptionProvider,
    private readonly book: SubscriptionBook,
    private readonly prices: PlanPrices,
    private readonly locks: AccountLocks,
    private readonly syncs: ScheduledSyncs,
    private readonly catalogs: Catalogs,
    private readonly clock: Clock,
    sync: CustomerSync,
  ) {
    sync.register(async (customer) => void (await this.run(customer)));
  }

  /** Call it only inside the customer's sync. It gives what Stripe has, as far as that is about the hub's plans. */
  async run({ accountId, customerId }: SyncedCustomer): Promise<TracedState[]> {
    const stored = await this.book.all(accountId);
    const traced: TracedState[] = [];
    for (const state of await this.fetch(customerId, stored)) {
      const known = stored.find(({ stripeId }) => stripeId === state.id);
      if (known && ENDED_STATUSES.includes(known.status) && !known.isSurplus) continue;
      const found = await this.trace(state, known);
      if (!found) continue;
      const subscription = await this.locks.hold(accountId, (tx) => this.match(tx, accountId, found));
      if (subscription.isSurplus) await this.undo(subscription);
      traced.push(found);
    }
    return traced;
  }

  /** A subscription that the hub has as live, but the customer does not list, belongs to a customer that was deleted. */
  private async fetch(customerId: string | null, stored: Subscription[]): Promise<SubscriptionState[]> {
    const listing = customerId ? this.provider.list(customerId) : Promise.resolve([]);
    const listed = await listing.catch((error: unknown) =>
      error instanceof CustomerGone ? [] : Promise.reject(error as Error),
    );
    const missing = stored
      .filter(isLive)
      .flatMap(({ stripeId }) => (listed.some(({ id }) => id === stripeId) ? [] : (stripeId ?? [])));
    return [...(await Promise.all(missing.map((id) => this.provider.get(id)))), ...listed];
  }

  /** A subscription to something that is no plan is not the hub's business, unless it was one before. */
  private async trace(state: SubscriptionState, known: Subscription | undefined): Promise<TracedState | undefined> {
    const held = known && this.catalogs.version(known.planVersionId);
    const current = await this.firstPlanned(state.items, held);
    if (current) return { state, current, next: await this.firstPlanned(state.next?.items ?? [], held) };
    const [item] = state.items;
    return held && item && { state, current: { item, plan: held }, next: undefined };
  }

  private async firstPlanned<Item extends ItemState>(
    items: Item[],
    held?: PlanVersion,
  ): Promise<Planned<Item> | undefined> {
    for (const item of items) {
      const plan = await this.prices.planOf(item.priceId, item.productId, held);
      if (plan) return { item, plan };
    }
    return undefined;
  }

  private async match(tx: Transaction, accountId: string, traced: TracedState): Promise<Subscription> {
    const { state, current } = traced;
    const now = this.clock.now();
    const held = await this.book.all(accountId, tx);
    const before = held.find(({ stripeId }) => stripeId === state.id) ?? null;
    const base = before ?? (await this.admit(tx, accountId, traced, held));
    const wanted = { ...base, ...fieldsFrom(traced, before, now) };
    const after = await this.book.save(tx, before, wanted, renewalOf(state, current.item)?.paidMicros);

    if (after.hasAccess && !before?.hasAccess) {
      // What is paid for takes the place of what was given.
      const given = overlapping(held, current.plan, this.catalogs, now).filter(({ source }) => source === 'given');
      for (const gift of given) await this.book.save(tx, gift, { ...gift, endsAt: now });
    }
    if (isLive(after) && after.status !== 'paused')
      await this.syncs.request(tx, accountId, nextLookAt(after, state, now));
    return after;
  }

  /** A subscription that finance made is always followed. One from a checkout may have lost a race with another. */
  private async admit(
    tx: Transaction,
    accountId: string,
    { state, current }: TracedState,
    held: Subscription[],
  ): Promise<Subscription> {
    const { id: stripeId, checkoutId, startedAt, status } = state;
    const isUnclaimed = checkoutId && isUuid(checkoutId) && !held.some((other) => other.checkoutId === checkoutId);
    const checkout = isUnclaimed ? await tx.checkout.findFirst({ where: { accountId, id: checkoutId } }) : null;
    const isDouble = overlapping(held, current.plan, this.catalogs, this.clock.now()).some(
      ({ source }) => source !== 'given',
    );
    const isSecondTrial = checkout && status === 'trialing' && (await hasHadTrial(tx, checkout));
    return newSubscription({
      accountId,
      id: randomUUID(),
      source: 'stripe',
      stripeId,
      startedAt,
      status,
      planVersionId: current.plan.id,
      seats: current.item.seats,
      checkoutId: checkout?.id ?? null,
      isSurplus: checkout !== null && !ENDED_STATUSES.includes(status) && (isDouble || isSecondTrial === true),
    });
  }

  /** The row marks the intent, so a sync that dies here is finished by the next. */
  private async undo({ stripeId, status, startedAt }: Subscription): Promise<void> {
    if (!stripeId) return;
    if (!ENDED_STATUSES.includes(status)) await this.provider.cancelNow(stripeId);
    else if (this.clock.nowMs() - startedAt.getTime() > SURPLUS_WATCH_MS) return;
    for (const paymentId of await this.provider.paymentsOf(stripeId)) await this.provider.refundDuplicate(paymentId);
  }
}

/** When something will have happened at Stripe, so that the hub finds it even if every event is lost. */
function nextLookAt({ termEnd, endsAt, status }: Subscription, state: SubscriptionState, now: Date): Date {
  const after = (delayMs: number, from = now): Date => new Date(from.getTime() + delayMs);
  const turn = earliest(termEnd, endsAt) ?? now;
  const isUnsettled = turn <= now || state.hasPendingUpdate || state.latestInvoice?.status === 'draft';
  const soon = status === 'past_due' || status === 'incomplete' ? after(DAY_MS) : null;
  if (isUnsettled && status !== 'unpaid') return after(UNSETTLED_RECHECK_MS);
  return earliest(soon, turn > now ? after(TURN_DELAY_MS, turn) : after(DAY_MS)) ?? now;
}
