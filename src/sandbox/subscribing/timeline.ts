// What a subscription does by itself as time passes.
import { mergeMetadata } from '../api/params.js';
import { isSameRecurrence, periodAround } from '../billing/periods.js';
import type { Books } from '../books.js';
import { finalize, markUncollectible, methodOnFile, voidInvoice } from '../invoicing/collection.js';
import type { Invoice } from '../invoicing/invoice.js';
import { isInForce, loadDiscounts, type Discount } from '../resources/discounts.js';
import { billPeriod, collect, endDropped, invoiceBill, type Bill } from './billing.js';
import { planChange, withTerms } from './change-plan.js';
import { carryOut } from './change.js';
import { endSubscription } from './ending.js';
import { markPaused } from './pausing.js';
import { changeFor, closeSchedule, enterPhase, type Phase, type Schedule } from './schedule.js';
import { dropPending, expireIncomplete, statusAfter } from './standing.js';
import {
  nextStep,
  periodOf,
  recurrenceOf,
  saveSubscription,
  withPeriod,
  withTrial,
  type Step,
  type Subscription,
} from './subscription.js';

/** The bill for the period after the current one. */
export function billRenewal(subscription: Subscription, discounts: Discount[]): Bill {
  const { end: start } = periodOf(subscription);
  const inForce = discounts.filter((discount) => isInForce(discount, start));
  const { status, trial_end: trialEnd } = subscription;
  if (trialEnd && trialEnd > start)
    return billPeriod(withTrial({ ...subscription, status: 'active' }, { start, end: trialEnd }), inForce);
  const { end } = periodAround(subscription.billing_cycle_anchor, recurrenceOf(subscription), start);
  return billPeriod(
    { ...withPeriod(subscription, { start, end }), status: status === 'trialing' ? 'active' : status },
    inForce,
  );
}

async function collectRenewal(
  books: Books,
  { status, pause_collection: pause }: Subscription,
  draft: Invoice,
): Promise<Invoice> {
  if (status === 'unpaid' || pause?.behavior === 'keep_as_draft') return draft;
  if (!pause) return collect(books, draft);
  const open = await finalize(books, draft);
  if (open.status === 'paid') return open;
  return pause.behavior === 'void' ? voidInvoice(books, open) : markUncollectible(books, open);
}

async function renew(books: Books, before: Subscription, at: number): Promise<Subscription> {
  const discounts = await loadDiscounts(books, before.discounts);
  const bill = billRenewal(before, discounts);
  if (before.status === 'trialing' && bill.subscription.status !== 'trialing' && !(await methodOnFile(books, before))) {
    const behavior = before.trial_settings.end_behavior.missing_payment_method;
    if (behavior === 'cancel') return endSubscription(books, { ...before, canceled_at: at }, at, false);
    if (behavior === 'pause') return markPaused(books, before, 'trial_end_without_payment_method');
  }
  const { subscription, draft } = await invoiceBill(books, bill, 'subscription_cycle', {
    // An invoice's own period is the one that has just ended.
    period_start: periodOf(before).start,
    period_end: at,
    auto_advance: before.status !== 'unpaid' && !before.pause_collection,
  });
  await endDropped(books, discounts, subscription);
  const invoice = await collectRenewal(books, subscription, draft);
  return saveSubscription(books, { ...subscription, status: statusAfter(subscription.status, invoice) }, 'updated');
}

/** The terms of a phase that starts when the current period ends, so that nothing is prorated. */
export async function termsAtRenewal(books: Books, before: Subscription, phase: Phase): Promise<Omit<Bill, 'lines'>> {
  const { subscription, discounts } = await withTerms(books, before, changeFor(before, phase, phase.start_date), true);
  const isRestart =
    phase.billing_cycle_anchor === 'phase_start' || !isSameRecurrence(recurrenceOf(before), recurrenceOf(subscription));
  const changes = {
    billing_cycle_anchor: isRestart ? phase.start_date : before.billing_cycle_anchor,
    trial_end: phase.trial_end ?? before.trial_end,
    metadata: mergeMetadata(before.metadata, phase.metadata),
  };
  return { subscription: { ...subscription, ...changes }, discounts };
}

async function turnPhase(books: Books, found: Subscription, at: number): Promise<Subscription> {
  const schedule = await books.get<Schedule>('subscription_schedule', found.schedule ?? '');
  const phase = schedule.phases.find(({ start_date }) => start_date === at);
  if (!phase) return saveSubscription(books, await closeSchedule(books, found, 'released'), 'updated');
  const before = await enterPhase(books, schedule, phase, await dropPending(books, found));
  if (at === periodOf(before).end && before.status !== 'paused') {
    const terms = await termsAtRenewal(books, before, phase);
    return renew(books, await carryOut(books, before, { ...terms, lines: [], isInvoicedNow: false }), at);
  }
  const anchor = phase.billing_cycle_anchor === 'phase_start' ? ({ type: 'now' } as const) : undefined;
  const plan = await planChange(
    books,
    before,
    { ...changeFor(before, phase, books.now), billing_cycle_anchor: anchor },
    true,
  );
  return saveSubscription(books, await carryOut(books, before, plan), 'updated');
}

const STEPS: Record<Step, (books: Books, subscription: Subscription, at: number) => Promise<Subscription>> = {
  expire: expireIncomplete,
  dropPending,
  cancel: (books, subscription, at) => endSubscription(books, subscription, at, true),
  resumeCollection: (books, subscription) =>
    saveSubscription(books, { ...subscription, pause_collection: null }, 'updated'),
  warnOfTrialEnd: (books, subscription) => {
    const unseen = { ...subscription.unseen, warnedOf: subscription.trial_end ?? undefined };
    return saveSubscription(books, { ...subscription, unseen }, 'trial_will_end');
  },
  turnPhase,
  renew,
};

/** Takes every step whose time has come. A request does this first, so that it never acts on a period that is over. */
export async function catchUp(books: Books, stored: Subscription): Promise<Subscription> {
  const next = nextStep(stored);
  if (!next || next.at > books.now) return stored;
  return catchUp(books, await STEPS[next.step](books, stored, next.at));
}

export async function currentSubscription(books: Books, id: string, param?: string): Promise<Subscription> {
  return catchUp(books, await books.get<Subscription>('subscription', id, param));
}
